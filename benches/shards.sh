#!/usr/bin/env bash
# Times a plan as one shard on one core, and as two shards on two cores. Needs Linux's taskset.
# Virtual cores vary in speed, so it takes the two in turn, ROUNDS times, and gives the median.
# Usage: [ROUNDS=5] benches/shards.sh [PLAN [flags for `ratiohunt campaign`]]
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
campaign=("${RATIOHUNT:-ratiohunt}" campaign "${1:-campaigns/smoke.toml}" --threads 1 "${@:2}")

for ((round = 0; round < ${ROUNDS:-5}; round++)); do
  start=$EPOCHREALTIME
  taskset -c $((round % 2)) "${campaign[@]}" --out "$scratch/one-$round" >/dev/null
  middle=$EPOCHREALTIME
  taskset -c 0 "${campaign[@]}" --shard 0/2 --out "$scratch/two-$round" >/dev/null &
  taskset -c 1 "${campaign[@]}" --shard 1/2 --out "$scratch/two-$round" >/dev/null
  wait $!
  awk -v a="$start" -v b="$middle" -v c="$EPOCHREALTIME" \
    'BEGIN { printf "%.2f times as fast: one shard %.1f s, two shards %.1f s\n", (b - a) / (c - b), b - a, c - b }'
done | tee "$scratch/rounds"
sort -n "$scratch/rounds" | awk '{ line[NR] = $0 } END { print "median", line[int((NR + 1) / 2)] }'
