#!/usr/bin/env bash
# Runs one shard of the nightly plan. Fails on a violation or a hang.
# Usage: nightly-search.sh SHARD SHARDS SEED OUT [flags for `ratiohunt campaign`]
set -euo pipefail
shard=$1 shards=$2 seed=$3 out=$4
shift 4

campaign=("${RATIOHUNT:-ratiohunt}" campaign "${PLAN:-campaigns/nightly.toml}"
  --shard "$shard/$shards" --seed "$seed" --out "$out/shard-$shard" "$@")
# Over the uploaded folder, this command goes straight to a search that hung.
echo "shard $shard/$shards, seed $seed; repeat it with:$(printf ' %q' "${campaign[@]}")"
# In the background, where timeout would put it, Ctrl-C could not reach it.
trap 'exit 130' INT
timeout --foreground --verbose --kill-after 60 "${HANG_SECONDS:-7200}" "${campaign[@]}"
