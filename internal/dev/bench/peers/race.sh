#!/usr/bin/env bash
# Builds Quire and races it against whichever editors are installed. The flags are editor_race.py's.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
CGO_ENABLED=0 go build -C "$here" -o "$work/quire" quire/cmd/quire
QUIRE=$work/quire python3 "$here/editor_race.py" --editors quire,micro,vis,vim,nvim,helix "$@"
