#!/usr/bin/env bash
# Runs Quire and its peers on each trace in turn, and prints a line of JSON for each.
# Quire runs twice: folded, as the peers store the trace, and as typed.
# Usage: compare.sh TRACE.json.gz...
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
[ -d "$here/node_modules" ] || npm install --prefix "$here" --no-package-lock --silent
bench=$(mktemp)
trap 'rm -f "$bench"' EXIT
go build -C "$here" -o "$bench" quire/internal/dev/bench
for trace in "$@"; do
  "$bench" merge "$trace"
  "$bench" merge --as-typed "$trace"
  for peer in diamond loro yjs; do
    node "$here/merge.mjs" "$peer" "$trace"
  done
done
