# Copy this file to .github/workflows/ to gate every pull request (docs/ci.md).
name: gate

on:
  pull_request:
  workflow_dispatch:
    inputs:
      base:
        description: The commit to compare with
        default: HEAD~1

permissions:
  contents: read

concurrency:
  group: gate-${{ github.ref }}
  cancel-in-progress: true

jobs:
  gate:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          submodules: recursive
          persist-credentials: false

      # A pull request is checked out merged into its target, which is then the first parent.
      - name: Measure both trees
        env:
          BASE: ${{ inputs.base || 'HEAD^1' }}
          OUT: ${{ runner.temp }}/gate
        run: |
          mkdir -p "$OUT"
          make -j"$(nproc)" gate \
            GATE_ARGS="--out $OUT --markdown $OUT/gate.md --junit $OUT/junit.xml"

      - name: Show the table
        if: ${{ !cancelled() }}
        run: |
          if [ -f "$RUNNER_TEMP/gate/gate.md" ]; then
            cat "$RUNNER_TEMP/gate/gate.md"
          else
            echo "The gate stopped before it could compare; its log says why."
          fi >>"$GITHUB_STEP_SUMMARY"

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: gate-${{ matrix.runner }}
          path: ${{ runner.temp }}/gate
