// Package split stores the subformulas of a split formula in a folder, and joins the answers that
// solvers store there. The subformulas are called parts.
//
// The parts are the leaves of a tree of case splits. Each inner node has one child for each value
// of a variable. The node is the disjunction of its children if the variable is existential, and
// their conjunction if it is universal. A file in the folder, the manifest, holds the tree. The
// manifest also holds the data for reconstructing a winning assignment of the input's outermost
// block.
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

// These constants identify the manifest, the file that describes a split formula. Its format is
// described in docs/formats.md.
const (
	manifestName = "manifest.json"
	format       = "qprep-split"
	// version is the version of the manifest format that this release writes. A manifest of version
	// 1 has no Origin, and its nodes have no variable and clause counts.
	version = 2
)

// Origin identifies the input formula and the flags from which a folder of subformulas was made.
type Origin struct {
	// SHA256 is the hash of the input file.
	SHA256 string `json:"sha256"`
	// Flags lists the command-line flags that influenced how the formula was split.
	Flags []string `json:"flags"`
}

// manifest is the content of manifest.json, which describes how a formula was split into
// subformulas. It lists the nodes of the tree of case splits, each node before its children.
type manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Input   Origin `json:"input"`
	Nodes   []node `json:"nodes"`
}

// node is the JSON form of one node of an answermap.Tree, the tree of case splits. There are three
// kinds of node: an inner node with children, a leaf that names the file of a subformula, and a
// leaf whose truth value is already known.
type node struct {
	Literal   qdimacs.Lit   `json:"literal,omitempty"`
	Maps      []string      `json:"maps,omitempty"`
	Truth     qdimacs.Truth `json:"truth"`
	Universal bool          `json:"universal,omitempty"`
	Children  []int         `json:"children,omitempty"`
	// Part is the name of the file that holds the node's subformula. SHA256 is the hash of that
	// file. Variables and Clauses are the counts in the file's header.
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
	// A manifest from a newer release may fail to parse. So the version is checked before the parse
	// error, to give the more helpful message.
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

// isTree reports whether the manifest is well formed. The nodes must form a binary tree, and the
// root must have a map for solution reconstruction. Only a leaf may name the file of a subformula,
// and that file must lie in the manifest's folder.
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
