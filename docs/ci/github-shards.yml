# Save as .github/workflows/acceptance.yml. Not yet run on GitHub.
name: acceptance
on: [push, pull_request]

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      COLDFRAME_SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
      COLDFRAME_TIMINGS: environments/timings.json # optional: commit a report's timings.json here
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: npm run acceptance
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: reports/shard-${{ matrix.shard }}/messages.ndjson
          overwrite: true

  report:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - uses: actions/download-artifact@v8
        with: { pattern: shard-*, path: shards }
      - run: npx coldframe report shards/*
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with: { name: acceptance-report, path: reports, overwrite: true }
