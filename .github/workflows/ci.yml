name: ci

on:
  push:
  pull_request:
  schedule:
    - cron: '0 3 * * 1'

permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        debian: [12, 13]
    runs-on: ubuntu-latest
    container: debian:${{ matrix.debian }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: build/fuzz/runs/*/corpus
          key: corpus-${{ matrix.debian }}-${{ github.run_id }}
          restore-keys: corpus-${{ matrix.debian }}-
      - run: .ci/run
      - run: ci/fuzz 20

  long:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    container:
      image: debian:12
      options: --privileged  # for the roots of ci/reference, ci/debian-13 and ci/oss-fuzz
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: build/fuzz/runs/*/corpus
          key: corpus-long-${{ github.run_id }}
          restore-keys: corpus-long-
      - run: .ci/run --long
