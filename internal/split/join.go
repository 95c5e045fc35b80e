package split

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// Folder is a finished split.
type Folder struct {
	dir   string
	nodes []node
	// trees has the subtree of each node. The first is the whole tree.
	trees []*answermap.Tree
}

// Open reads the manifest of a folder.
func Open(dir string) (*Folder, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{dir: dir, nodes: m.Nodes, trees: make([]*answermap.Tree, len(m.Nodes))}
	for i, n := range slices.Backward(m.Nodes) {
		t := &answermap.Tree{Literal: n.Literal, Universal: n.Universal}
		t.Answer.Truth = n.Truth
		for _, child := range n.Children {
			t.Children = append(t.Children, f.trees[child])
		}
		for _, text := range n.Maps {
			answerMap, err := answermap.Read(strings.NewReader(text))
			if err != nil {
				// The cause is included as text and not wrapped. Its line number counts lines of
				// the embedded map, and must not be reported as a line of the manifest.
				return nil, fmt.Errorf("%s: %s", filepath.Join(dir, manifestName), err.Error())
			}
			t.Maps = append(t.Maps, answerMap)
		}
		f.trees[i] = t
	}
	return f, nil
}

// Joined is the result of combining the answers that solvers have stored in a folder of parts.
type Joined struct {
	// Answer is the answer for the input.
	Answer qdimacs.Answer
	// Script is set if the input is SMT-LIB.
	Script *answermap.Script
	// Open has the paths of the parts whose answers are still needed.
	Open []string
	// WithoutMove, if set, is the path of a part whose answer decides the input's truth value, but
	// lacks the winning assignment that the answer for the input needs. Open then lists only this
	// part.
	WithoutMove string
}

// Join evaluates the tree over the answers that exist. It checks each part against its hash, and
// each answer against its part.
func (f *Folder) Join(ctx context.Context) (*Joined, error) {
	if err := f.readAllAnswers(ctx); err != nil {
		return nil, err
	}
	paths := map[*answermap.Tree]string{}
	for i, n := range f.nodes {
		if n.Part != "" {
			paths[f.trees[i]] = f.path(i)
		}
	}
	root := f.trees[0]
	root.Settle()
	answer, blamed, err := root.Join()
	if err != nil {
		return nil, f.blame(blamed, err)
	}
	joined := &Joined{Answer: answer, Script: root.Maps[0].Script, WithoutMove: paths[blamed]}
	for _, leaf := range root.Open() {
		joined.Open = append(joined.Open, paths[leaf])
	}
	if joined.WithoutMove != "" {
		joined.Open = []string{joined.WithoutMove}
	}
	return joined, nil
}

// blame prefixes an error at a node of the tree with the path of the file that caused it. That is
// the answer file if the node is a part, and otherwise the manifest.
func (f *Folder) blame(t *answermap.Tree, err error) error {
	if i := slices.Index(f.trees, t); i >= 0 && f.nodes[i].Part != "" {
		return fmt.Errorf("%s: %w", f.answerPath(i), err)
	}
	return fmt.Errorf("%s: %w", filepath.Join(f.dir, manifestName), err)
}

// readAllAnswers stores each part's checked answer in the tree.
func (f *Folder) readAllAnswers(ctx context.Context) error {
	answeredAt := map[string]int{} // by the hash of the part, since two parts can be equal
	for i, n := range f.nodes {
		if n.Part == "" {
			continue
		}
		answer, err := f.checkedAnswer(ctx, i)
		if err != nil {
			return err
		}
		f.trees[i].Answer = answer
		if answer.Truth == qdimacs.Unknown {
			continue
		}
		if other, seen := answeredAt[n.SHA256]; seen && answer.Truth != f.trees[other].Answer.Truth {
			return fmt.Errorf("%s: it contradicts %s, which answers the same formula",
				f.answerPath(i), f.answerPath(other))
		}
		answeredAt[n.SHA256] = i
	}
	return nil
}

func (f *Folder) path(i int) string { return filepath.Join(f.dir, f.nodes[i].Part) }

func (f *Folder) answerPath(i int) string { return f.path(i) + AnswerSuffix }

// readPart returns the text of the part at node i, or an error if it has changed.
func (f *Folder) readPart(i int) ([]byte, error) {
	text, err := os.ReadFile(f.path(i))
	if err == nil && digest(text) != f.nodes[i].SHA256 {
		err = fmt.Errorf("%s: the part was changed after split wrote it", f.path(i))
	}
	return text, err
}

// checkedAnswer returns the answer of the part at node i. An answer that Part.Store did not write
// may be incomplete, so it is checked against the part's formula. Such an answer counts as missing
// if its assignment is found to lose.
func (f *Folder) checkedAnswer(ctx context.Context, i int) (qdimacs.Answer, error) {
	text, err := f.readPart(i)
	if err != nil {
		return qdimacs.Answer{}, err
	}
	stored, err := f.readAnswer(i)
	if err != nil || stored.stamped || stored.Truth == qdimacs.Unknown {
		return stored.Answer, err
	}
	part, err := problem.Read(bytes.NewReader(text), qdimacs.ReadOptions{}, nil)
	if err != nil {
		return qdimacs.Answer{}, fmt.Errorf("%s: %w", f.path(i), err)
	}
	if err := checkCounts(stored.Answer, part.Header()); err != nil {
		return qdimacs.Answer{}, fmt.Errorf("%s: %w", f.answerPath(i), err)
	}
	if !f.trees[i].NeedsMove() {
		return stored.Answer, nil
	}
	refuted, err := refutesPartialMove(ctx, part, stored.Answer)
	if err != nil {
		return qdimacs.Answer{}, fmt.Errorf("%s: %w", f.path(i), err)
	}
	if refuted {
		return qdimacs.Answer{}, nil
	}
	return stored.Answer, nil
}

// refutesPartialMove reports whether simplification shows that the answer's assignment loses, when
// the outermost variables that it leaves out are set to false. This test detects an answer that was
// cut off between two lines. The text alone cannot show that, because solvers also leave out
// variables whose values do not matter.
func refutesPartialMove(ctx context.Context, part *problem.Problem, answer qdimacs.Answer) (bool, error) {
	outer := part.Outer()
	isPartial := len(answer.Assignment) > 0 && len(answer.Assignment) < len(outer.Vars)
	if !isPartial || outer.Quantifier != answer.Truth.Winner() {
		return false, nil
	}
	given := slices.Sorted(slices.Values(answer.Assignment))
	options := schedule.Options{OmitFixed: true}
	for _, v := range outer.Vars {
		_, isTrue := slices.BinarySearch(given, qdimacs.Lit(v))
		options.Assume = append(options.Assume, problem.Signed(v, isTrue))
	}
	result, err := driver.Simplify(ctx, part, driver.Options{Options: options})
	if err != nil {
		return false, err
	}
	return result.Stats.Status == -answer.Truth, nil
}
