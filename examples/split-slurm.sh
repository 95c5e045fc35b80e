#!/bin/sh
# usage: split-slurm.sh FORMULA DIR PARTS SECONDS SOLVER [ARGUMENT...]
# Solves a formula in parts as Slurm job arrays, and prints the answer. The same command resumes.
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
run=$(mktemp -d "$dir/run.XXXXXX") || exit 1
# Slurm's default MaxArraySize allows no longer arrays.
unsplit_parts | split -l 1000 - "$run/parts."

cat >"$run/task" <<'TASK'
#!/bin/sh
list=$1
seconds=$2
shift 2
qprep answer --timeout="$seconds" "$(sed -n "${SLURM_ARRAY_TASK_ID}p" "$list")" -- "$@"
case $? in 0 | 10 | 20) ;; *) exit 1 ;; esac
TASK

# sbatch --parsable prints ID or ID;CLUSTER.
cancel() {
	while IFS=';' read -r id cluster; do
		scancel ${cluster:+"--clusters=$cluster"} "$id"
	done <"$run/jobs"
}
trap 'cancel; exit 1' INT TERM HUP
logs=$(printf '%s\n' "$run" | sed 's/%/%%/g')
arrays=
failed=
for list in "$run"/parts.*; do
	[ -e "$list" ] || continue
	sbatch --parsable --wait --array="1-$(grep -c '' "$list")" --output="$logs/%A_%a.log" \
		"$run/task" "$list" "$seconds" "$@" >>"$run/jobs" &
	arrays="$arrays $!"
done
for array in $arrays; do wait "$array" || failed=1; done
if [ -n "$failed" ] && undecided; then
	cat -- "$run"/*.log 2>/dev/null | head -n 5 >&2
	echo "$0: a task or sbatch failed; the logs and the job numbers are in $run" >&2
	exit 1
fi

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
