package preprocess_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"qprep/internal/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// No package manager has qrat-trim, so this test is never required.
func TestQRATTrimAcceptsTheRefutations(t *testing.T) {
	trim, err := exec.LookPath("qrat-trim")
	if err != nil {
		t.Skip("qrat-trim is not installed")
	}
	dir, checked := t.TempDir(), 0
	in, proof := filepath.Join(dir, "in"), filepath.Join(dir, "proof")
	trials(t, 300, 30, func(tr *trial) {
		var text bytes.Buffer
		tr.options.Proof, tr.options.Only = &text, append(tr.options.Only, []preprocess.Technique{"expand", "trivial", "ve", "pure"}[tr.seed%3:][:2]...)
		if result, _ := tr.run(); result.Stats.Status != qdimacs.False {
			return
		}
		if os.WriteFile(in, []byte(oracle.Text(tr.in)), 0o600) != nil || os.WriteFile(proof, text.Bytes(), 0o600) != nil {
			tr.fail("cannot write the files")
		}
		checked++
		if out, _ := exec.CommandContext(t.Context(), trim, in, proof).Output(); !bytes.Contains(out, []byte("s VERIFIED")) {
			tr.fail("%s\n%s", out, text.String())
		}
	})
	t.Logf("%d refutations checked", checked)
}
