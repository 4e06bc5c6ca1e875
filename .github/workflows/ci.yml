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
      - run: ci/libc++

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

  # GitHub ends a job after six hours, so each long check has its own.
  long:
    if: github.event_name == 'schedule'
    strategy:
      fail-fast: false
      matrix:
        check:
          - ci/test --all
          - ci/prove
          - ci/fuzz 600
          - ci/long/corpus
          - ci/long/coverage
          - ci/long/debian-13
          - ci/long/debian-testing
          - ci/long/differential
          - ci/long/mutate
          - ci/long/oss-fuzz
          - ci/long/reference
          - ci/long/sanitize
          - ci/long/soak
    env:
      RC_PARAMS: seed=${{ github.run_id }}  # any other run has the seed 1
    runs-on: ubuntu-latest
    container:
      image: debian:12
      options: --privileged  # for the roots that some of the checks make
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache/restore@v6
        if: startsWith(matrix.check, 'ci/fuzz')
        with:
          path: build/fuzz/runs/*/corpus
          key: corpus-long-${{ github.run_id }}
          restore-keys: corpus-long-
      - run: ${{ matrix.check }}
      - uses: actions/cache/save@v6
        if: always() && startsWith(matrix.check, 'ci/fuzz')
        with:
          path: build/fuzz/runs/*/corpus
          key: corpus-long-${{ github.run_id }}
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: fuzz-findings-long-${{ strategy.job-index }}
          path: |
            build/fuzz/runs/*/*-*
            build/fuzz/runs/*/log
