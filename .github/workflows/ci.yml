name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    # The test peers are Debian's packages, and the private Docker engine needs namespaces of its own.
    container:
      image: node:20-bookworm
      options: --privileged --init
      volumes: [/tmp]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with: { go-version: stable, cache: false }
      - run: apt-get update && apt-get install -y --no-install-recommends default-jdk-headless maven python3-pip
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE" && .ci/run
      - uses: actions/upload-artifact@v7
        if: always()
        with: { name: reports, path: reports }
