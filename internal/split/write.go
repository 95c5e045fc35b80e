package split

import (
	"bytes"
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

	"qprep/internal/engine/parts"
	"qprep/internal/fileio/atomicfile"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// Finished reports whether a folder already holds all files of a split formula. The formula and the
// flags of the split must be those that `origin` describes. Finished also returns the formula's
// truth value if splitting found it. It returns an error if the folder has any other content.
func Finished(dir string, origin Origin) (finished bool, truth qdimacs.Truth, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, qdimacs.Unknown, err
	}
	if len(entries) == 0 {
		return false, qdimacs.Unknown, nil
	}
	m, err := readManifest(dir)
	var why string
	switch {
	case err != nil:
		why = "has no finished split"
	case m.Input.SHA256 == "":
		why = "does not record which formula it was split from"
	case m.Input.SHA256 != origin.SHA256:
		why = "was split from another formula"
	case !slices.Equal(m.Input.Flags, origin.Flags):
		why = fmt.Sprintf("was split with the flags %q", m.Input.Flags)
	default:
		return true, m.Nodes[0].Truth, nil
	}
	return false, qdimacs.Unknown, fmt.Errorf("%s: the folder is not empty and %s; %s",
		dir, why, adviceOnFolders)
}

const adviceOnFolders = "split overwrites nothing, so name a new folder"

// Write writes the undecided subformulas of a split formula into a folder that is empty or new, and
// returns how many it wrote. The manifest, which describes the split, is written last, so a folder
// without a manifest is unfinished. After an error, the subformulas' files are deleted.
func Write(dir string, cut *parts.Tree, origin Origin) (written int, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return 0, err
	}
	// This file acts as a lock. If two runs both found the folder empty, only one run can create
	// the file.
	claim := filepath.Join(dir, "unfinished")
	if err := writeNew(claim, nil); err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, os.Remove(claim)) }()
	entries, err := os.ReadDir(dir)
	if err != nil {
		return 0, err
	}
	if len(entries) > 1 {
		return 0, fmt.Errorf("%s: the folder is not empty; %s", dir, adviceOnFolders)
	}
	m := &manifest{Format: format, Version: version, Input: origin}
	if err := m.writeAll(dir, cut); err != nil {
		return 0, errors.Join(err, m.removeParts(dir))
	}
	return len(cut.Root.Open()), nil
}

// writeAll writes a file for each undecided subformula of `cut`. Last, it writes the manifest, the
// file that describes the tree of case splits.
func (m *manifest) writeAll(dir string, cut *parts.Tree) error {
	indices := map[*answermap.Tree]int{}
	if err := m.add(cut.Root, indices); err != nil {
		return err
	}
	open := cut.Root.Open()
	digits := len(strconv.Itoa(len(open)))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, leaf := range open {
		name := fmt.Sprintf("part-%0*d", digits, i+1)
		group.Go(func() error { return m.Nodes[indices[leaf]].writePart(dir, name, cut.Parts[leaf].Problem) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, manifestName), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(m)
	})
}

// add appends the nodes of the subtree t to the manifest, and records in `indices` the position
// that each node gets.
func (m *manifest) add(t *answermap.Tree, indices map[*answermap.Tree]int) error {
	n := node{Literal: t.Literal, Truth: t.Answer.Truth, Universal: t.Universal}
	for _, answerMap := range t.Maps {
		var text strings.Builder
		if err := answerMap.Write(&text); err != nil {
			return err
		}
		n.Maps = append(n.Maps, text.String())
	}
	at := len(m.Nodes)
	indices[t] = at
	m.Nodes = append(m.Nodes, n)
	for _, child := range t.Children {
		m.Nodes[at].Children = append(m.Nodes[at].Children, len(m.Nodes))
		if err := m.add(child, indices); err != nil {
			return err
		}
	}
	return nil
}

// writePart writes the subformula p to a file in dir. It records the file's name, hash and header
// counts in the node.
func (n *node) writePart(dir, name string, p *problem.Problem) error {
	var text bytes.Buffer
	if err := p.Write(&text, qdimacs.WriteOptions{}); err != nil {
		return err
	}
	header := p.Header()
	n.Part = name + p.Suffix()
	n.SHA256 = digest(text.Bytes())
	n.Variables = header.Variables
	n.Clauses = header.Clauses
	return writeNew(filepath.Join(dir, n.Part), text.Bytes())
}

func (m *manifest) removeParts(dir string) error {
	for _, n := range m.Nodes {
		if n.Part == "" {
			continue
		}
		if err := os.Remove(filepath.Join(dir, n.Part)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// writeNew writes a file that must not exist yet.
func writeNew(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Close())
}
