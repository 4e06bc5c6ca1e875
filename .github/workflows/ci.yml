name: ci

on:
  push:
  pull_request:
  schedule:
    - cron: '0 3 * * 1'

permissions:
  contents: read

env:
  ESPCKS_STRICT: 'ON'

# Between them, the first four jobs run all that .ci/run does.
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        debian: [12, 13]
    runs-on: ubuntu-latest
    container: debian:${{ matrix.debian }}
    steps:
      - uses: actions/checkout@v7
      - run: ci/test --all
      - run: ci/gate
      - run: ci/spec
      - run: ci/constant-time
      - run: ci/package --test
      - run: ci/demo

  lint:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v7
      - run: ci/lint

  proofs:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v7
      - run: ci/prove 250
      - run: ci/prove-parser

  fuzzing:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache/restore@v6
        with:
          path: build/fuzz/runs/*/corpus
          key: corpus-12-${{ github.run_id }}
          restore-keys: corpus-12-
      - run: ci/fuzz 20
      - run: ci/fuzz --coverage
      - uses: actions/cache/save@v6
        if: always()
        with:
          path: build/fuzz/runs/*/corpus
          key: corpus-12-${{ github.run_id }}
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: fuzz-findings-12
          path: |
            build/fuzz/runs/*/*-*
            build/fuzz/runs/*/log

  sanitizers:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      options: --cap-add=SYS_PTRACE  # for LeakSanitizer
    steps:
      - uses: actions/checkout@v7
      - run: ci/test --sanitizers

  core:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v7
      - run: bash -c 'source ci/common.sh && need_for_core'
      - run: cmake --workflow --preset core

  reference:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v7
      - run: bash -c 'source ci/common.sh && need_for_reference'
      - run: cmake --workflow --preset reference

  long:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    container:
      image: debian:12
      options: --privileged  # for the roots that ci/long/reference, debian-13 and oss-fuzz make
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache/restore@v6
        with:
          path: build/fuzz/runs/*/corpus
          key: corpus-long-${{ github.run_id }}
          restore-keys: corpus-long-
      - run: .ci/run --long
      - uses: actions/cache/save@v6
        if: always()
        with:
          path: build/fuzz/runs/*/corpus
          key: corpus-long-${{ github.run_id }}
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: fuzz-findings-long
          path: |
            build/fuzz/runs/*/*-*
            build/fuzz/runs/*/log
