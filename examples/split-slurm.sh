#!/bin/sh
# usage: split-slurm.sh FORMULA DIR PARTS SECONDS SOLVER [ARGUMENT...]
# Solves a formula in parts as a Slurm job array, and prints the answer. The same command resumes.
formula=$1 dir=$2 parts=$3 seconds=$4
shift 4
here=$(cd -- "$(dirname -- "$0")" && pwd)

[ -e "$dir/manifest.json" ] || qprep split --parts="$parts" -- "$formula" "$dir"
qprep join --open -- "$dir" >"$dir/open" || exit 1
list=$(mktemp "$dir/tasks.XXXXXX") || exit 1
# A part that has a folder timed out before.
while IFS= read -r part; do [ -e "$part.split" ] || printf '%s\n' "$part"; done <"$dir/open" >"$list"
if [ -s "$list" ]; then
	job=$(sbatch --parsable --array="1-$(grep -c '' "$list")" --output=/dev/null /dev/stdin "$here" "$list" "$seconds" "$@" <<-'TASK'
		#!/bin/sh
		here=$1 list=$2
		shift 2
		exec sh "$here/answer-part.sh" "$(sed -n "${SLURM_ARRAY_TASK_ID}p" "$list")" "$@"
	TASK
	) || exit 1
	job=${job%%;*}
	while [ -n "$(squeue --noheader --jobs="$job" 2>/dev/null)" ]; do
		[ -n "$(qprep join --open -- "$dir")" ] || scancel "$job"
		sleep 1
	done
fi

# What is still open timed out. It is split again, and gets twice the time.
while part=$(qprep join --open -- "$dir" | head -n 1) && [ -n "$part" ]; do
	sh "$0" "$part" "$part.split" "$parts" $((2 * seconds)) "$@" >"$part.joined"
	case $? in
	10 | 20) mv -- "$part.joined" "$part.answer" ;;
	*) exit 1 ;;
	esac
done
exec qprep join -- "$dir"
