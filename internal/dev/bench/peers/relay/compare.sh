#!/usr/bin/env bash
# Runs Quire's relay and the Yjs relay under each load in turn, and prints a line of JSON for each.
# Usage: compare.sh ["DOCS CLIENTS RATE"...]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
[ -d "$here/node_modules" ] || npm install --prefix "$here" --no-package-lock --ignore-scripts --silent
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -C "$here" -o "$work" quire/internal/dev/bench quire/cmd/quire
[ $# -gt 0 ] || set -- "1 50 5" "200 5 5" "1 500 2"
for load in "$@"; do
  read -r docs clients rate <<<"$load"
  flags=(--docs "$docs" --clients "$clients" --rate "$rate" --seconds 6)
  "$work/bench" relay --quire "$work/quire" "${flags[@]}"
  node "$here/relay.mjs" --peer yws --persist "${flags[@]}"
done
