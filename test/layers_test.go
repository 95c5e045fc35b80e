package test

import (
	"os/exec"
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
	{"internal/verdict", "internal/engine/parts", "internal/engine/cofactor"},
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

// layerOf returns the index of a package's layer, and the folder by which the layer lists it.
func layerOf(t *testing.T, path string) (layer int, folder string) {
	t.Helper()
	for i, folders := range layers {
		for _, folder := range folders {
			if strings.HasPrefix(path+"/", "qprep/"+folder+"/") {
				return i, folder
			}
		}
	}
	if path != "qprep" {
		t.Errorf("%s is in no layer", path)
	}
	return -1, ""
}

func TestImportsOnlyGoDown(t *testing.T) {
	const format = `{{.ImportPath}} {{join .Imports " "}}`
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", format, "../...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		layer, folder := layerOf(t, paths[0])
		for _, imported := range paths[1:] {
			if !strings.HasPrefix(imported, "qprep/") {
				continue
			}
			if below, other := layerOf(t, imported); below <= layer && other != folder {
				t.Errorf("%s imports %s", paths[0], imported)
			}
		}
	}
}
