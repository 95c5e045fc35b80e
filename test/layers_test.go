package test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers lists the folders from the top down, as docs/architecture.md does.
var layers = [][]string{
	{"test", "internal/tools"},
	{"internal/cli", "capi"},
	{"bench"},
	{"solve"},
	{"internal/split", "internal/query", "preprocess"},
	{"internal/driver"},
	{"internal/verdict", "internal/engine/parts"},
	{"failedlit", "blocked", "reduce", "internal/rewrite"},
	{"qbcp"},
	{"internal/reconstruct"},
	{"internal/engine"},
	{"internal/check"},
	{"internal/sat", "internal/symmetry"},
	{"internal/testkit"},
	{"internal/formula"},
	{"internal/circuit"},
	{"internal/problem"},
	{"internal/word"},
	{"qcir"},
	{"internal/fileio/aiger"},
	{"qdimacs"},
	{"internal/fileio"},
	{"internal/base"},
}

func TestImportsOnlyGoDown(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "../...").Output()
	if err != nil {
		t.Fatal(err)
	}
	place := func(path string) (layer int, folder string) {
		for i, folders := range layers {
			if at := slices.IndexFunc(folders, func(f string) bool { return strings.HasPrefix(path+"/", "qprep/"+f+"/") }); at >= 0 {
				return i, folders[at]
			}
		}
		if path != "qprep" {
			t.Errorf("%s is in no layer", path)
		}
		return -1, ""
	}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		layer, folder := place(paths[0])
		for _, imported := range paths[1:] {
			if !strings.HasPrefix(imported, "qprep/") {
				continue
			}
			if below, other := place(imported); below <= layer && other != folder {
				t.Errorf("%s imports %s", paths[0], imported)
			}
		}
	}
}
