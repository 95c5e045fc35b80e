//go:build unix

package test

import (
	"fmt"
	"os"
	"testing"

	"qprep/internal/testkit/oracle"
)

func TestAnswerStoresOnlyWhatASolverFinished(t *testing.T) {
	w := newWorkspace(t)
	w.write("f", hard())
	w.run(0, "", "split", "--parts=2", "--only=", "f", "d")
	answer := func(part int, script string) []string {
		path := fmt.Sprintf("d/part-%d.qdimacs", part)
		return []string{"answer", "--timeout=60", path, "--", "sh", "-c", script}
	}
	for script, message := range map[string]string{
		"echo out of luck >&2; exit 3":      "exit status 3): out of luck",
		"printf 's cnf 0'; kill -KILL $$":   "signal: killed",
		"echo usage: solver FILE":           "no usable answer",
		"echo SAT; exit 20":                 "its exit code says false",
		"kill -TERM $PPID; exec sleep 1000": "a signal stopped",
	} {
		w.refused(1, message, "", answer(1, script)...)
	}
	w.refused(1, "did not start", "", "answer", "d/part-1.qdimacs", "--", "./missing")
	w.refused(2, "then --", "", "answer", "d/part-1.qdimacs")
	w.run(0, "", "answer", "--timeout=0.1", "d/part-1.qdimacs", "--", "sh", "-c", "echo SAT; sleep 1000")
	w.equal(w.run(0, "", "join", "--open", "d").stdout, "d/part-1.qdimacs\nd/part-2.qdimacs\n")
	// A true second part settles the formula, so the first stops mattering to the solver that sleeps on it.
	sleeper := w.start(w.command(w.qprep, answer(1, "touch started; sleep 1000")...))
	w.run(10, "", answer(2, "until [ -e started ]; do sleep 0.1; done; exit 10")...)
	if got := sleeper(); got.exit != 0 {
		t.Errorf("%+v", got)
	}
	w.contains(w.read("d/part-2.qdimacs.answer"), "c qprep-answer 1 sha256 ", "s cnf 1")
	w.run(10, "", "join", "d")
}

func TestABetterAnswerReplacesOneWithoutAMove(t *testing.T) {
	w := newWorkspace(t)
	w.run(0, "", "split", "--parts=1", "--only=", "detour.qdimacs", "d")
	const part = "d/part-1.qdimacs"
	answer := func(script string) []string { return []string{"answer", part, "--", "sh", "-c", script} }
	w.run(10, "", answer("echo SAT")...)
	w.contains(w.run(10, "", "join", "d").stderr, "--qdo")
	w.equal(w.run(0, "", "join", "--open", "d").stdout, part+"\n")
	w.refused(1, "the stored answer says true", "", answer("echo UNSAT")...)
	w.run(10, "", answer("echo SAT; printf 'V 1 -2 3'")...)
	w.equal(w.run(10, "", "join", "d").stdout, detourAnswer)
	w.equal(w.run(0, "", "join", "--open", "d").stdout, "")
	// The part is no longer open, so this solver is not started.
	w.run(10, "", answer("exit 3")...)
}

// sbatch is a mock of Slurm's. It runs the tasks of an array in turn, and prints a job's number in the
// form that a federation of clusters uses.
const sbatch = `#!/bin/sh
for option; do
	case $option in
	--array=1-*) n=${option#*1-} ;;
	--output=*) log=${option#*=} ;;
	--*) ;;
	*) break ;;
	esac
	shift
done
echo "$$;cluster"
for i in $(seq "$n"); do SLURM_ARRAY_TASK_ID=$i sh "$@" >"${log%/*}/$$_$i.log" 2>&1 || code=1; done
exit ${code:-0}`

func TestTheRecipes(t *testing.T) {
	oracle.Slow(t)
	oracle.Tool(t, "parallel")
	for _, recipe := range []string{"split-parallel.sh", "split-slurm.sh"} {
		w := newWorkspace(t)
		w.write("sbatch", sbatch)
		w.must(os.Symlink(w.qprep, w.path("qprep")))
		w.must(os.Chmod(w.path("sbatch"), 0o700))
		run := func(exit int, solver string) outcome {
			got := w.shell(`PATH="$PWD:$PATH"; sh ` + recipe + ` f "my parts" 3 60 ` + solver)
			if got.exit != exit {
				t.Fatalf("%s with %s: %+v", recipe, solver, got)
			}
			return got
		}
		// The default effort leaves this formula open, so the solvers only pretend.
		w.write("f", hard())
		w.contains(run(1, "./missing").stderr, "did not start")
		w.contains(run(1, `sh -c 'echo bad luck >&2; kill -SEGV $$'`).stderr, "bad luck")
		w.contains(run(1, `sh -c 'printf UNSAT; kill -KILL $$'`).stderr, "killed")
		// The solver's arguments reach it as they were typed.
		w.write("echo", `printf '[%s]' "$1" "$2" "$3" "$4" "$5" >&2; exit 3`)
		got := run(1, `sh echo {} '{.} {= $_=1 =}' ::: "it's \$HOME" ''`)
		w.contains(got.stderr, `[{}][{.} {= $_=1 =}][:::][it's $HOME][]`)
		// The solver gives up on one of the first parts, which is then split again.
		w.write("solver", `case $1 in *.split/*) exit 20 ;; */part-1.*) echo UNKNOWN ;; *) exit 20 ;; esac`)
		w.contains(run(20, "sh solver").stdout, "s cnf 0 ")
		w.contains(w.read("my parts/part-1.qdimacs.split/manifest.json"), "qprep-split")
		w.write("f", w.read("detour.qdimacs"))
		w.contains(run(1, "sh solver").stderr,
			"my parts: the folder is not empty and was split from another formula")
	}
}
