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

// Folder is a folder into which a formula was completely split. It holds a file for each
// subformula, and the solvers' answers.
type Folder struct {
	dir   string
	nodes []node
	// trees is the tree of case splits that divided the input formula, indexed like `nodes`:
	// trees[i] is the subtree whose root is nodes[i]. So trees[0] is the entire tree.
	trees []*answermap.Tree
}

// Open opens a folder into which a formula was split. It reads the manifest, the file that
// describes the subformulas.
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
				// The error is formatted with %s and not wrapped with %w. A wrapped error would
				// expose its line number, which callers would print as a line of the manifest file.
				// But that number counts the lines of `text`, a reconstruction map that is embedded
				// in the manifest.
				return nil, fmt.Errorf("%s: %s", filepath.Join(dir, manifestName), err.Error())
			}
			t.Maps = append(t.Maps, answerMap)
		}
		f.trees[i] = t
	}
	return f, nil
}

// Joined is the result of combining the answers that solvers have stored for the subformulas of a
// split formula.
type Joined struct {
	// Answer is the answer for the input.
	Answer qdimacs.Answer
	// Script holds the data for printing the answer as an SMT-LIB model. It is nil unless the input
	// is SMT-LIB.
	Script *answermap.Script
	// Open lists the files of the subformulas whose answers are still needed to answer the input.
	Open []string
	// WithoutMove is usually empty. It is set if the input's truth value is known, but the winning
	// assignment is missing because a solver printed no assignment for a subformula. WithoutMove is
	// then the path of that subformula's file, and Open lists only this file.
	WithoutMove string
}

// Join combines the answers that solvers have stored for the subformulas into an answer for the
// input. It checks that each subformula's file still has its recorded hash, and that each answer
// fits its subformula.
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

// blame prefixes err with the path of the file that caused it. The error arose at node t in the
// tree of case splits. If t is a subformula that was given to a solver, the path is the solver's
// answer file. Otherwise the path is the manifest, which stores the tree.
func (f *Folder) blame(t *answermap.Tree, err error) error {
	if i := slices.Index(f.trees, t); i >= 0 && f.nodes[i].Part != "" {
		return fmt.Errorf("%s: %w", f.answerPath(i), err)
	}
	return fmt.Errorf("%s: %w", filepath.Join(f.dir, manifestName), err)
}

// readAllAnswers reads and checks the solver's answer for each subformula, and stores the answer at
// the subformula's leaf in the tree of case splits.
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

// readPart returns the file content of the subformula at node i. It returns an error if the file no
// longer has the hash that was recorded when the formula was split.
func (f *Folder) readPart(i int) ([]byte, error) {
	text, err := os.ReadFile(f.path(i))
	if err == nil && digest(text) != f.nodes[i].SHA256 {
		err = fmt.Errorf("%s: the part was changed after split wrote it", f.path(i))
	}
	return text, err
}

// checkedAnswer returns the solver's answer for the subformula at node i. An answer that Part.Store
// did not write may be incomplete, so it is checked against the subformula. If the check shows that
// the answer's assignment loses, the answer counts as missing.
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

// refutesPartialMove reports whether a solver's partial assignment of the outermost block is shown
// to lose. It sets the block's unassigned variables to false, simplifies the formula under the
// assignment, and checks whether the result contradicts the solver's verdict.
//
// The purpose is to detect an answer file that was cut off between two lines. Unassigned variables
// alone are no sign of a cut, because solvers also omit variables whose values do not matter.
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
