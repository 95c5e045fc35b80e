#!/bin/sh
# usage: answer-part.sh PART SECONDS SOLVER [ARGUMENT...]
# Runs a solver on a part for as long as that matters. The answer appears whole or not at all.
part=$1 seconds=$2
shift 2
matters() { qprep join --open "$(dirname -- "$part")" | grep -qF -- "$(basename -- "$part")"; }

matters || exit 0
draft=$(mktemp "$part.draft.XXXXXX") || exit 1
timeout "$seconds" "$@" "$part" >"$draft" &
solver=$!
(while sleep 0.5 && kill -0 $solver; do matters || kill $solver; done) >/dev/null 2>&1 &
trap 'kill $solver; rm -f -- "$draft"; exit 1' INT TERM HUP
wait $solver 2>/dev/null
case $? in
10 | 20) mv -- "$draft" "$part.answer" ;;
*) rm -f -- "$draft" ;;
esac
