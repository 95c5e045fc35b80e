#!/bin/sh
# usage: split-parallel.sh FORMULA DIR PARTS SECONDS SOLVER [ARGUMENT...]
# Solves a formula in parts with GNU parallel, and prints the answer. The same command resumes.
formula=$1
dir=$2
parts=$3
seconds=$4
shift 4

# undecided succeeds if the answers so far do not settle the formula.
undecided() { qprep join -q -- "$dir" >/dev/null; }

# unsplit_parts lists the open parts. It leaves out a part that timed out before and was split again.
unsplit_parts() {
	while IFS= read -r part; do
		[ -e "$part.split" ] || printf '%s\n' "$part"
	done <"$dir/open"
}

qprep split --parts="$parts" -- "$formula" "$dir"
case $? in 0 | 10 | 20) ;; *) exit 1 ;; esac
qprep join --open -- "$dir" >"$dir/open" || exit 1

# GNU parallel replaces {} and the like in a command that it is given as arguments. So it gets
# whole command lines on standard input, in which every word is quoted for the shell.
quote() {
	for word; do
		printf ' %s' "$(printf '%s\n' "$word" | sed "s/'/'\\\\''/g; 1s/^/'/; \$s/\$/'/")"
	done
}
task='qprep answer "$@"; case $? in 0 | 10 | 20) ;; *) exit 1 ;; esac'
before=$(quote -c "$task" task --timeout="$seconds")
after=$(quote -- "$@")
unsplit_parts | while IFS= read -r part; do
	printf 'sh%s%s%s\0' "$before" "$(quote "$part")" "$after"
done | parallel --null --halt now,fail=1 || exit 1

# A part that is still open has timed out. It is split again, and its parts get twice the time.
while undecided; do
	part=$(qprep join --open -- "$dir" | head -n 1)
	sh "$0" "$part" "$part.split" "$parts" $((2 * seconds)) "$@" >"$part.joined"
	case $? in
	10 | 20) mv -- "$part.joined" "$part.answer" ;;
	*) exit 1 ;;
	esac
done
exec qprep join -- "$dir"
