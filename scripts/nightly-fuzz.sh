#!/usr/bin/env bash
# Fuzzes for a while. INPUTS carries libFuzzer's inputs from one night to the next.
# Fails on a violation, a broken invariant or a hang. RATIOHUNT_ALG and RATIOHUNT_CLAIM apply.
# Usage: nightly-fuzz.sh SECONDS SEED INPUTS OUT
set -euo pipefail
seconds=$1 seed=$2 inputs=$3 out=$4

echo "fuzzing for $seconds seconds, seed $seed"
mkdir -p "$inputs" "$out/fuzz"
# libFuzzer's seed repeats a run only without its comparison hints.
RATIOHUNT_CORPUS="$out/fuzz" cargo fuzz run --sanitizer none ratio "$inputs" -- \
  -max_total_time="$seconds" -seed="$seed" -use_cmp=0 -timeout=120 -verbosity=0 \
  -print_final_stats=1 -artifact_prefix="$out/fuzz/"
