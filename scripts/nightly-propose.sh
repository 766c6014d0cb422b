#!/usr/bin/env bash
# Opens a pull request if the merge improved a record. Needs the GitHub command line tool, gh.
# It can be run again after a failure at any step.
# Usage: nightly-propose.sh SEED MERGE_LOG
set -euo pipefail
seed=$1 log=$2

if ! grep -q '^improved' "$log"; then
  echo "no record improved"
  exit 0
fi
title="Add the records of nightly seed $seed" branch=nightly/$seed
git switch --force-create "$branch"
# Build on what an earlier try has pushed.
if [ -n "$(git ls-remote --heads origin "$branch")" ]; then
  git fetch origin "$branch"
  git reset --quiet FETCH_HEAD
fi
git add corpus reports
git diff --cached --quiet ||
  git -c user.name='github-actions[bot]' -c user.email='github-actions[bot]@users.noreply.github.com' \
    commit --message "$title" --message "$(cat "$log")"
git push --set-upstream origin "$branch"
gh pr create --title "$title" --body-file "$log" ||
  gh pr list --head "$branch" --json url --jq '.[].url' | grep '^http'
