# Not yet run on a cluster. Needs Kubernetes 1.29, an image that holds your project with its node_modules, and a
# ReadWriteMany claim named acceptance-reports. Give each run a folder of its own in place of run-1.
# When the Job has ended, merge in a pod that mounts the claim:
#   npx coldframe report /reports/run-1/shard-* --out /reports/run-1
apiVersion: batch/v1
kind: Job
metadata:
  name: acceptance
spec:
  completionMode: Indexed # sets JOB_COMPLETION_INDEX
  completions: 4
  parallelism: 4
  backoffLimitPerIndex: 0 # a failed shard is not retried, and the others run on
  activeDeadlineSeconds: 1800
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: acceptance
          image: registry.example.com/acceptance:latest
          command: [npm, run, acceptance]
          env:
            - { name: COLDFRAME_SHARD_TOTAL, value: "4" } # the same as completions
            - { name: COLDFRAME_REPORTS_DIR, value: /reports/run-1 }
          volumeMounts:
            - { name: reports, mountPath: /reports }
      volumes:
        - name: reports
          persistentVolumeClaim: { claimName: acceptance-reports }
