#!/bin/sh
# usage: split-parallel.sh FORMULA DIR PARTS SECONDS SOLVER [ARGUMENT...]
# Solves a formula in parts with GNU parallel, and prints the answer. The same command resumes.
formula=$1 dir=$2 parts=$3 seconds=$4
shift 4

qprep split --parts="$parts" -- "$formula" "$dir"
case $? in 0 | 10 | 20) ;; *) exit 1 ;; esac
qprep join --open -- "$dir" >"$dir/open" || exit 1
# A part that has a folder timed out before.
task='qprep answer "$@"; case $? in 0 | 10 | 20) ;; *) exit 1 ;; esac'
while IFS= read -r part; do [ -e "$part.split" ] || printf '%s\n' "$part"; done <"$dir/open" |
	parallel -q --halt now,fail=1 sh -c "$task" task --timeout="$seconds" {} -- "$@" || exit 1

# What is still open timed out. It is split again, and gets twice the time.
while part=$(qprep join --open -- "$dir" | head -n 1) && [ -n "$part" ]; do
	sh "$0" "$part" "$part.split" "$parts" $((2 * seconds)) "$@" >"$part.joined"
	case $? in
	10 | 20) mv -- "$part.joined" "$part.answer" ;;
	*) exit 1 ;;
	esac
done
exec qprep join -- "$dir"
