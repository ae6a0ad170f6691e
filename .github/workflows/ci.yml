name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs what it needs from Debian. The tests of signals need an init process to reap orphans.
    container:
      image: python:3.11-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v4
      # The real graphs are not in the repository, so the tests that need them are skipped here.
      - run: .ci/run
