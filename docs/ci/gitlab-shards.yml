# Add to .gitlab-ci.yml. Not yet run on GitLab.
acceptance:
  image: node:22
  parallel: 4 # sets CI_NODE_INDEX and CI_NODE_TOTAL
  variables:
    COLDFRAME_TIMINGS: environments/timings.json # optional: commit a report's timings.json here
  script:
    - npm ci
    - npm run acceptance
  artifacts:
    when: always
    paths: [reports/shard-*/messages.ndjson]

acceptance-report:
  image: node:22
  needs: [acceptance]
  when: always
  script:
    - npm ci
    - npx coldframe report reports/shard-*
  artifacts:
    when: always
    paths: [reports/coldframe.html, reports/timings.json]
    reports:
      junit: reports/junit.xml
