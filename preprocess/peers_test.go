package preprocess_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

func (tr *trial) file(dir, name string, text []byte) string {
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, text, 0o600); err != nil {
		tr.fail("%v", err)
	}
	return path
}

// trim runs qrat-trim, which on a few proofs dies of a fault in its own memory and so gives no answer.
func (tr *trial) trim(trim, dir string, proof []byte) (accepted, answered bool) {
	args := []string{tr.file(dir, "in", []byte(oracle.Text(tr.in))), tr.file(dir, "proof", proof)}
	if tr.truth == qdimacs.True {
		args = append(args, "-S")
	}
	out, exited := tr.execute(trim, args...)
	return bytes.Contains(out, []byte("s VERIFIED")), exited
}

// execute runs a program, whose exit code may be any. exited is false if a signal ended the program.
func (tr *trial) execute(program string, args ...string) (out []byte, exited bool) {
	cmd := exec.CommandContext(tr.Context(), program, args...)
	out, err := cmd.Output()
	if cmd.ProcessState == nil {
		tr.fail("%v", err)
	}
	return out, cmd.ProcessState.Exited()
}

// withoutTautologies also binds the free variables. qrat-trim takes the deletion of a
// tautology only if that happens to be blocked.
func withoutTautologies(f *qdimacs.Formula) *qdimacs.Formula {
	out := &qdimacs.Formula{Prefix: oracle.Prefix(f)}
	for clause := range f.Matrix.All() {
		if !slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return slices.Contains(clause, -l) }) {
			out.Matrix.Add(clause...)
		}
	}
	return out
}

func TestQRATTrimAcceptsTheProofs(t *testing.T) {
	trim := oracle.UnpackagedTool(t, "qrat-trim")
	dir := t.TempDir()
	checked := 0
	crashes := 0
	trials(t, 300, 30, func(tr *trial) {
		var text bytes.Buffer
		tr.in = withoutTautologies(tr.in)
		tr.options.Proof = &text
		deciding := []preprocess.Technique{"gates", "expand", "trivial", "ve", "pure"}
		tr.options.Only = append(tr.options.Only, deciding[tr.seed%3:][:3]...)
		// qrat-trim overlooks a conflict among units that an expansion has left unpropagated.
		tr.options.Only = append(tr.options.Only, "unit")
		if result, _ := tr.run(); result.Stats.Status == qdimacs.Unknown {
			return
		}
		switch accepted, answered := tr.trim(trim, dir, text.Bytes()); {
		case accepted:
			checked++
		case answered:
			tr.fail("%v, and rejected:\n%s", tr.truth, text.String())
		default:
			crashes++
		}
	})
	if checked <= 20*crashes || checked < oracle.Rounds(300)/10 {
		t.Errorf("%d proofs checked, and %d without an answer", checked, crashes)
	}
}

func TestBloqqersProofsAreAcceptedWhereQRATTrimDoes(t *testing.T) {
	bloqqer := oracle.UnpackagedTool(t, "bloqqer")
	trim := oracle.UnpackagedTool(t, "qrat-trim")
	dir := t.TempDir()
	checked := 0
	notes := regexp.MustCompile(`(?m)(^| )0 .*$`)
	trials(t, 300, 30, func(tr *trial) {
		tr.in.Prefix = oracle.Prefix(tr.in)
		path := tr.file(dir, "proof", nil)
		tr.execute(bloqqer, "--qrat="+path, tr.file(dir, "in", []byte(oracle.Text(tr.in))))
		proof, err := os.ReadFile(path)
		must(t, err)
		if accepted, _ := tr.trim(trim, dir, notes.ReplaceAll(proof, []byte("${1}0"))); !accepted {
			return
		}
		checked++
		shown, err := qratcheck.Options{}.Check(oracle.Problem(tr.in), bytes.NewReader(proof), nil)
		if err != nil || shown != tr.truth {
			tr.fail("%v, %v:\n%s", shown, err, proof)
		}
	})
	if checked < oracle.Rounds(300)/10 {
		t.Errorf("only %d proofs were checked", checked)
	}
}
