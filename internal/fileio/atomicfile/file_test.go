package atomicfile_test

import (
	"os"
	"path/filepath"
	"testing"

	"qprep/internal/fileio/atomicfile"
)

// replacing makes a file that holds "old", and returns an uncommitted replacement that holds "new".
func replacing(t *testing.T, path string) *atomicfile.File {
	t.Helper()
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := atomicfile.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := f.WriteString("new"); err != nil {
		t.Fatal(err)
	}
	return f
}

func wantFolder(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) != len(want) {
		t.Errorf("the folder has %v, want %v: %v", entries, want, err)
	}
	for name, content := range want {
		if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || string(got) != content {
			t.Errorf("%s holds %q, want %q: %v", name, got, content, err)
		}
	}
}

func TestCommitDiscardAndRemove(t *testing.T) {
	dir := t.TempDir()
	if err := replacing(t, filepath.Join(dir, "committed")).Commit(); err != nil {
		t.Fatal(err)
	}
	replacing(t, filepath.Join(dir, "discarded")).Discard()
	if err := replacing(t, filepath.Join(dir, "removed")).Remove(); err != nil {
		t.Fatal(err)
	}
	wantFolder(t, dir, map[string]string{"committed": "new", "discarded": "old"})
}

func TestOneFailureKeepsAllDestinations(t *testing.T) {
	dir := t.TempDir()
	good := replacing(t, filepath.Join(dir, "good"))
	bad := replacing(t, filepath.Join(dir, "bad"))
	// A closed file cannot be synced, just as a file on a full disk may not be.
	if err := bad.Close(); err != nil {
		t.Fatal(err)
	}
	if failed, err := atomicfile.CommitAll(good, bad); err == nil || failed != bad {
		t.Errorf("the failure was not reported: %v", err)
	}
	good.Discard()
	bad.Discard()
	wantFolder(t, dir, map[string]string{"good": "old", "bad": "old"})
}
