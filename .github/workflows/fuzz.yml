name: fuzz

on: pull_request

permissions:
  actions: read
  contents: read

jobs:
  clusterfuzzlite:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7  # the next steps read base_os_version from project.yaml
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with: {language: c++, sanitizer: address, github-token: '${{ secrets.GITHUB_TOKEN }}'}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          mode: code-change
          sanitizer: address
          fuzz-seconds: 600
          github-token: ${{ secrets.GITHUB_TOKEN }}
