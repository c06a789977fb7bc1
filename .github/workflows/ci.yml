name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      # The runner's own toolchain may be older than the workspace's `rust-version`.
      - run: rustup update stable
      - run: bash .ci/run
