package split

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"qprep/internal/fileio/atomicfile"
	"qprep/qcir"
	"qprep/qdimacs"
	"strconv"
	"strings"
)

// The format is described in docs/formats.md.
const (
	manifestName = "manifest.json"
	format       = "qprep-split"
	version      = 1
	// AnswerSuffix follows the name of a part in that of its answer.
	AnswerSuffix = ".answer"
)

// manifest is the tree as a list, each node before its children.
type manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Nodes   []Node `json:"nodes"`
}

// Node is a formula in the tree. It has children, is a part, or has a known truth value.
type Node struct {
	// Literal was made true in its parent's formula.
	Literal qdimacs.Lit `json:"literal,omitempty"`
	// Maps lead back from its formula to the one with just that done, the last first. There are none where the
	// input's move does not depend on it.
	Maps      []string      `json:"maps,omitempty"`
	Truth     qdimacs.Truth `json:"truth"`
	Universal bool          `json:"universal,omitempty"`
	Children  []int         `json:"children,omitempty"`
	Part      string        `json:"part,omitempty"`
	SHA256    string        `json:"sha256,omitempty"`

	// answer is that of a leaf which was solved in this process.
	answer qdimacs.Answer
}

// player returns the truth value that the player who moves at the node wants.
func (n *Node) player() qdimacs.Truth {
	if n.Universal {
		return qdimacs.False
	}
	return qdimacs.True
}

// combine returns the truth value of the node, given those of its children.
func (n *Node) combine(a, b qdimacs.Truth) qdimacs.Truth {
	return n.player() * max(n.player()*a, n.player()*b)
}

// CheckFolder reports why Write would refuse a folder.
func CheckFolder(dir string) error {
	entries, err := os.ReadDir(dir)
	if len(entries) > 0 {
		return fmt.Errorf("%s: the folder is not empty, and split overwrites nothing", dir)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// Write writes the parts into a folder that is empty or new, and then the manifest, without which join trusts
// nothing. It returns the number of parts.
func (t *Tree) Write(dir string) (int, error) {
	if err := cmp.Or(CheckFolder(dir), os.MkdirAll(dir, 0o777)); err != nil {
		return 0, err
	}
	// Of two runs that found it empty, only one can make this file.
	claim := filepath.Join(dir, "unfinished")
	if err := writeNew(claim, nil); err != nil {
		return 0, err
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) > 1 {
		return 0, cmp.Or(err, os.Remove(claim), CheckFolder(dir))
	}
	parts := t.root.open(nil)
	for i, n := range parts {
		n.Part = fmt.Sprintf("part-%0*d", len(strconv.Itoa(len(parts))), i+1)
	}
	if err := each(parts, t.threads, func(n *node) error { return n.write(dir) }); err != nil {
		return 0, err
	}
	m := manifest{Format: format, Version: version}
	m.add(t.root)
	err := atomicfile.Write(filepath.Join(dir, manifestName), func(w io.Writer) error { return json.NewEncoder(w).Encode(m) })
	if err != nil {
		return 0, err
	}
	return len(parts), os.Remove(claim)
}

func (m *manifest) add(n *node) int {
	at := len(m.Nodes)
	m.Nodes = append(m.Nodes, n.Node)
	for _, child := range n.children {
		place := m.add(child)
		m.Nodes[at].Children = append(m.Nodes[at].Children, place)
	}
	return at
}

func (n *node) write(dir string) (err error) {
	var text bytes.Buffer
	switch {
	case n.formula.Circuit != nil:
		n.Part, err = n.Part+".qcir", qcir.Write(&text, n.formula.Circuit)
	case n.formula.DQBF != nil:
		n.Part, err = n.Part+".dqdimacs", qdimacs.WriteOptions{}.WriteDQBF(&text, n.formula.DQBF)
	default:
		n.Part, err = n.Part+".qdimacs", qdimacs.Write(&text, n.formula.Clauses)
	}
	n.SHA256 = digest(text.Bytes())
	return cmp.Or(err, writeNew(filepath.Join(dir, n.Part), text.Bytes()))
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func writeNew(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return cmp.Or(err, file.Close())
}

func readManifest(path string) (*manifest, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such file, so split has not finished in this folder", path)
	} else if err != nil {
		return nil, err
	}
	m, err := parseManifest(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func parseManifest(text []byte) (*manifest, error) {
	m := &manifest{}
	err := json.Unmarshal(text, m)
	if m.Format == format && m.Version != version {
		return nil, fmt.Errorf("the manifest has format version %d, and this qprep reads version %d", m.Version, version)
	}
	damaged := errors.New("the manifest is damaged, or was not written by qprep split")
	if err != nil || m.Format != format || len(m.Nodes) == 0 || len(m.Nodes[0].Maps) == 0 {
		return nil, damaged
	}
	hasParent := make([]bool, len(m.Nodes))
	for i, n := range m.Nodes {
		for _, child := range n.Children {
			if len(n.Children) != 2 || n.Part != "" || child <= i || child >= len(m.Nodes) || hasParent[child] {
				return nil, damaged
			}
			hasParent[child] = true
		}
		if n.Part != "" && (n.Part != filepath.Base(n.Part) || !strings.HasPrefix(n.Part, "part-")) {
			return nil, damaged
		}
	}
	return m, nil
}
