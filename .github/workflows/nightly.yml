name: Nightly search

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: nightly

env:
  # Keep this equal to the length of the matrix below.
  SHARDS: 8
  RATIOHUNT: target/release/ratiohunt

jobs:
  seed:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions: {}
    outputs:
      seed: ${{ steps.draw.outputs.seed }}
    steps:
      - id: draw
        run: echo "seed=$((SRANDOM % 2000000000 + 1))" | tee -a "$GITHUB_OUTPUT" "$GITHUB_STEP_SUMMARY"

  search:
    needs: seed
    runs-on: ubuntu-latest
    timeout-minutes: 150
    strategy:
      fail-fast: false
      matrix:
        shard: [0, 1, 2, 3, 4, 5, 6, 7]
    env:
      SHARD: ${{ matrix.shard }}
      SEED: ${{ needs.seed.outputs.seed }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: cargo build --release --locked
      - run: scripts/nightly-search.sh "$SHARD" "$SHARDS" "$SEED" night
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: night-shard-${{ matrix.shard }}
          path: night

  fuzz:
    needs: seed
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      SEED: ${{ needs.seed.outputs.seed }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/cache/restore@v4
        with:
          path: fuzz-inputs
          key: fuzz-inputs-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: fuzz-inputs-
      - run: cargo install cargo-fuzz --locked
      - run: scripts/nightly-fuzz.sh 1800 "$SEED" fuzz-inputs night
      - if: always()
        uses: actions/cache/save@v4
        with:
          path: fuzz-inputs
          key: fuzz-inputs-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: night-fuzz
          path: night

  merge:
    needs: [search, fuzz]
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          pattern: night-*
          merge-multiple: true
          path: night
      - run: cargo build --release --locked
      - run: scripts/nightly-merge.sh "$SHARDS" night corpus reports
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: merged
          path: |
            corpus
            reports
            night/merge.txt

  # The only job that can write. It builds nothing, so no dependency sees its token.
  propose:
    needs: [seed, merge]
    if: ${{ !cancelled() && needs.merge.result == 'success' }}
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
      pull-requests: write
    env:
      GH_TOKEN: ${{ github.token }}
      SEED: ${{ needs.seed.outputs.seed }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: merged
      - run: scripts/nightly-propose.sh "$SEED" night/merge.txt
