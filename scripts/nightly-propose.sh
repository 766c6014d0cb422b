#!/usr/bin/env bash
# Opens a pull request if the merge improved a record. Needs the GitHub command line tool, gh.
# Usage: nightly-propose.sh SEED MERGE_LOG
set -euo pipefail
seed=$1 log=$2

if ! grep -q '^improved' "$log"; then
  echo "no record improved"
  exit 0
fi
title="Add the records of nightly seed $seed"
git switch --create "nightly/$seed"
git add corpus reports
git -c user.name='github-actions[bot]' -c user.email='github-actions[bot]@users.noreply.github.com' \
  commit --message "$title" --message "$(cat "$log")"
git push --set-upstream origin "nightly/$seed"
gh pr create --title "$title" --body-file "$log"
