name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    # New releases of the dependencies can break an unchanged project.
    - cron: "0 5 * * 1"

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    name: ${{ matrix.steps }} (Python ${{ matrix.python }})
    runs-on: ubuntu-latest
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        # `test` installs the latest dependencies. Some of the lowest have no wheel from 3.13 on.
        include:
          - { python: "3.11", steps: test }
          - { python: "3.12", steps: test }
          - { python: "3.13", steps: test }
          - { python: "3.14", steps: test }
          - { python: "3.11", steps: lowest }
          - { python: "3.12", steps: lowest }
          - { python: "3.11", steps: lint types }
          - { python: "3.13", steps: docs }
          - { python: "3.13", steps: notebooks }
          - { python: "3.13", steps: build git }
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: pyproject.toml
      - run: bash .ci/run ${{ matrix.steps }}
      - if: matrix.steps == 'docs'
        uses: actions/upload-artifact@v4
        with:
          name: manual
          path: build/manual

  soak:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      # Each week takes new seeds. A failure prints the command that replays it.
      - run: SOAK_FIRST=$((GITHUB_RUN_NUMBER * 1000)) bash .ci/run soak
