// Package split keeps a formula's parts in a folder, and joins the answers that solvers store there.
//
// The parts are the leaves of a tree. Each inner node gives both values to one variable, so the
// node is the disjunction of its children for an existential variable, and their conjunction for a
// universal one. The folder's manifest holds the tree, with the maps that reconstruct the input's move.
package split

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"qprep/qdimacs"
)

// The format is described in docs/formats.md.
const (
	manifestName = "manifest.json"
	format       = "qprep-split"
	// version is the manifest version that is written. A manifest of version 1 has no Origin, and
	// its nodes have no variable and clause counts.
	version = 2
)

// Origin says what a folder was made from.
type Origin struct {
	// SHA256 is the hash of the input file.
	SHA256 string `json:"sha256"`
	// Flags has the flags that shaped the parts.
	Flags []string `json:"flags"`
}

// manifest is the tree as a list, each node before its children.
type manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Input   Origin `json:"input"`
	Nodes   []node `json:"nodes"`
}

// node is the form in which the manifest stores one node of an answermap.Tree. A node is an inner
// node with children, a leaf with a part's file, or a leaf whose truth value is already known.
type node struct {
	Literal   qdimacs.Lit   `json:"literal,omitempty"`
	Maps      []string      `json:"maps,omitempty"`
	Truth     qdimacs.Truth `json:"truth"`
	Universal bool          `json:"universal,omitempty"`
	Children  []int         `json:"children,omitempty"`
	// Part is the name of a part's file. SHA256 is the hash of that file, and Variables and Clauses
	// are the counts in the file's header.
	Part      string      `json:"part,omitempty"`
	SHA256    string      `json:"sha256,omitempty"`
	Variables qdimacs.Var `json:"variables,omitempty"`
	Clauses   int         `json:"clauses,omitempty"`
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func readManifest(dir string) (*manifest, error) {
	path := filepath.Join(dir, manifestName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such file, so split has not finished in this folder", path)
	}
	if err != nil {
		return nil, err
	}
	m, err := parseManifest(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

var errDamaged = errors.New("the manifest is damaged, or was not written by qprep split")

func parseManifest(text []byte) (*manifest, error) {
	m := &manifest{}
	// The version is looked at before the error, since a later version may not parse.
	err := json.Unmarshal(text, m)
	if m.Format == format && (m.Version < 1 || m.Version > version) {
		return nil, fmt.Errorf("the manifest has format version %d, and this qprep reads up to version %d",
			m.Version, version)
	}
	if err != nil || m.Format != format || !m.isTree() {
		return nil, errDamaged
	}
	return m, nil
}

// isTree reports whether the nodes form a binary tree with a map at its root, and whether the parts
// are leaves that lie in the folder.
func (m *manifest) isTree() bool {
	if len(m.Nodes) == 0 || len(m.Nodes[0].Maps) == 0 {
		return false
	}
	hasParent := make([]bool, len(m.Nodes))
	for i, n := range m.Nodes {
		if len(n.Children) > 0 && (len(n.Children) != 2 || n.Part != "") {
			return false
		}
		for _, child := range n.Children {
			if child <= i || child >= len(m.Nodes) || hasParent[child] {
				return false
			}
			hasParent[child] = true
		}
		if n.Part != "" && (n.Part != filepath.Base(n.Part) || !strings.HasPrefix(n.Part, "part-")) {
			return false
		}
	}
	return true
}
