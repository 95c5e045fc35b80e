// Package split stores the parts of a formula in a folder, stores solvers' answers beside them, and joins these.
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
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"qprep/internal/driver"
	"qprep/internal/fileio/atomicfile"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// The format is described in docs/formats.md.
const (
	manifestName = "manifest.json"
	format       = "qprep-split"
	// Version 1 has no Origin, and no counts in its nodes.
	version = 2
)

// Origin says what a folder was made from.
type Origin struct {
	// SHA256 is the hash of the input file.
	SHA256 string `json:"sha256"`
	// Flags has those that shaped the parts.
	Flags []string `json:"flags"`
}

// manifest is the tree as a list, each node before its children.
type manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Input   Origin `json:"input"`
	Nodes   []node `json:"nodes"`
}

// node is an answermap.Tree in the manifest. It has children, is a part, or has a known truth value.
type node struct {
	Literal   qdimacs.Lit   `json:"literal,omitempty"`
	Maps      []string      `json:"maps,omitempty"`
	Truth     qdimacs.Truth `json:"truth"`
	Universal bool          `json:"universal,omitempty"`
	Children  []int         `json:"children,omitempty"`
	// Part is the name of a part's file, with its hash and the counts of its header.
	Part      string      `json:"part,omitempty"`
	SHA256    string      `json:"sha256,omitempty"`
	Variables qdimacs.Var `json:"variables,omitempty"`
	Clauses   int         `json:"clauses,omitempty"`
}

// Finished reports whether a folder has the finished split of that origin, and the truth value if split found one.
// Any other folder that is not empty is an error.
func Finished(dir string, origin Origin) (finished bool, truth qdimacs.Truth, err error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) || len(entries) == 0 && err == nil {
		return false, truth, nil
	} else if err != nil {
		return false, truth, err
	}
	why := "has no finished split"
	switch m, err := readManifest(dir); {
	case err != nil:
	case m.Input.SHA256 == "":
		why = "does not record which formula it was split from"
	case m.Input.SHA256 != origin.SHA256:
		why = "was split from another formula"
	case !slices.Equal(m.Input.Flags, origin.Flags):
		why = fmt.Sprintf("was split with the flags %q", m.Input.Flags)
	default:
		return true, m.Nodes[0].Truth, nil
	}
	return false, truth, fmt.Errorf("%s: the folder is not empty and %s; split overwrites nothing", dir, why)
}

// Write writes the parts into a folder that is empty or new, and then the manifest, without which join trusts
// nothing. It returns the number of parts.
func Write(dir string, cut *driver.Cut, origin Origin) (int, error) {
	// Of two runs that found the folder empty, only one can make this file.
	claim := filepath.Join(dir, "unfinished")
	if err := cmp.Or(os.MkdirAll(dir, 0o777), writeNew(claim, nil)); err != nil {
		return 0, err
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) > 1 {
		return 0, cmp.Or(err, os.Remove(claim), fmt.Errorf("%s: the folder is not empty; split overwrites nothing", dir))
	}
	m := &manifest{Format: format, Version: version, Input: origin}
	places := map[*answermap.Tree]int{}
	open := cut.Root.Open()
	m.add(cut.Root, places)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, leaf := range open {
		name := fmt.Sprintf("part-%0*d", len(strconv.Itoa(len(open))), i+1)
		group.Go(func() error { return m.Nodes[places[leaf]].write(dir, name, cut.Parts[leaf].Problem) })
	}
	if err := group.Wait(); err != nil {
		return 0, err
	}
	if err := atomicfile.Write(filepath.Join(dir, manifestName), func(w io.Writer) error { return json.NewEncoder(w).Encode(m) }); err != nil {
		return 0, err
	}
	return len(open), os.Remove(claim)
}

func (m *manifest) add(t *answermap.Tree, places map[*answermap.Tree]int) {
	n := node{Literal: t.Literal, Truth: t.Answer.Truth, Universal: t.Universal}
	for _, back := range t.Maps {
		var text strings.Builder
		_ = back.Write(&text) // a builder cannot fail
		n.Maps = append(n.Maps, text.String())
	}
	places[t] = len(m.Nodes)
	m.Nodes = append(m.Nodes, n)
	for _, child := range t.Children {
		m.add(child, places)
		m.Nodes[places[t]].Children = append(m.Nodes[places[t]].Children, places[child])
	}
}

func (n *node) write(dir, name string, p *problem.Problem) error {
	var text bytes.Buffer
	err := p.Write(&text, qdimacs.WriteOptions{})
	n.Part, n.SHA256, n.Variables, n.Clauses = name+p.Suffix(), digest(text.Bytes()), p.Header().Variables, p.Header().Clauses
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

func readManifest(dir string) (*manifest, error) {
	path := filepath.Join(dir, manifestName)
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
	if m.Format == format && (m.Version < 1 || m.Version > version) {
		return nil, fmt.Errorf("the manifest has format version %d, and this qprep reads up to version %d", m.Version, version)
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
