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

// peer returns a program that no package manager has, and that is thus never required.
func peer(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		t.Skip(name, "is not installed")
	}
	return path
}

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
	cmd := exec.CommandContext(tr.Context(), trim, args...)
	out, _ := cmd.Output()
	return bytes.Contains(out, []byte("s VERIFIED")), cmd.ProcessState.ExitCode() >= 0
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
	trim := peer(t, "qrat-trim")
	dir := t.TempDir()
	checked := 0
	crashes := 0
	trials(t, 300, 30, func(tr *trial) {
		var text bytes.Buffer
		tr.in = withoutTautologies(tr.in)
		tr.options.Proof = &text
		tr.options.Only = append(tr.options.Only, []preprocess.Technique{"gates", "expand", "trivial", "ve", "pure"}[tr.seed%3:][:3]...)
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
	bloqqer := peer(t, "bloqqer")
	trim := peer(t, "qrat-trim")
	dir := t.TempDir()
	checked := 0
	notes := regexp.MustCompile(`(?m)(^| )0 .*$`)
	trials(t, 300, 30, func(tr *trial) {
		tr.in.Prefix = oracle.Prefix(tr.in)
		path := tr.file(dir, "proof", nil)
		_ = exec.CommandContext(t.Context(), bloqqer, "--qrat="+path, tr.file(dir, "in", []byte(oracle.Text(tr.in)))).Run() // exits with the verdict
		proof, _ := os.ReadFile(path)
		if accepted, _ := tr.trim(trim, dir, notes.ReplaceAll(proof, []byte("${1}0"))); !accepted {
			return
		}
		checked++
		if shown, err := qratcheck.Check(oracle.Problem(tr.in), bytes.NewReader(proof), nil); err != nil || shown != tr.truth {
			tr.fail("%v, %v:\n%s", shown, err, proof)
		}
	})
	if checked < oracle.Rounds(300)/10 {
		t.Errorf("only %d proofs were checked", checked)
	}
}
