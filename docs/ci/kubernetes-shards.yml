# Not yet run on a cluster. Needs Kubernetes 1.29, an image that holds your project with its node_modules, and a
# ReadWriteMany claim named acceptance-reports. Each Job writes to a folder of its own, named after its uid:
#   RUN=$(kubectl get job acceptance -o jsonpath='{.metadata.uid}')
# When the Job has ended, merge in a pod that mounts the claim:
#   npx coldframe report /reports/$RUN/shard-* --out /reports/$RUN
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
      enableServiceLinks: false # or a Service named redis sets REDIS_PORT, which wins over your env files
      containers:
        - name: acceptance
          image: registry.example.com/acceptance:latest
          command: [npm, run, acceptance]
          env:
            - { name: COLDFRAME_SHARD_TOTAL, value: "4" } # the same as completions
            - name: RUN # so that an earlier run's file never stands in for a shard that did not start
              valueFrom: { fieldRef: { fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']" } }
            - { name: COLDFRAME_REPORTS_DIR, value: /reports/$(RUN) }
          volumeMounts:
            - { name: reports, mountPath: /reports }
      volumes:
        - name: reports
          persistentVolumeClaim: { claimName: acceptance-reports }
