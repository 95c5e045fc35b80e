package split

import (
	"bytes"
	"cmp"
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
	// trees is by node; the first is the root.
	trees []*answermap.Tree
}

// Open reads the manifest of a folder.
func Open(dir string) (*Folder, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{dir, m.Nodes, make([]*answermap.Tree, len(m.Nodes))}
	for i, n := range slices.Backward(m.Nodes) {
		t := &answermap.Tree{Literal: n.Literal, Answer: qdimacs.Answer{Truth: n.Truth}, Universal: n.Universal}
		for _, child := range n.Children {
			t.Children = append(t.Children, f.trees[child])
		}
		for _, text := range n.Maps {
			back, err := answermap.Read(strings.NewReader(text))
			if err != nil {
				return nil, fmt.Errorf("%s: %s", filepath.Join(dir, manifestName), err.Error())
			}
			t.Maps = append(t.Maps, back)
		}
		f.trees[i] = t
	}
	return f, nil
}

// Joined is what the answers in a folder say.
type Joined struct {
	// Answer is for the input.
	Answer qdimacs.Answer
	// Open has the paths of the parts that still matter.
	Open []string
	// Unmoved, if set, is an answer that settles the verdict, but lacks the move that the input's needs.
	Unmoved string
}

// Join evaluates the tree over the answers that are there. It holds each part against its hash, and each answer
// against its part.
func (f *Folder) Join(ctx context.Context) (*Joined, error) {
	answered := map[string]int{}
	paths := map[*answermap.Tree]string{}
	for i, n := range f.nodes {
		if n.Part == "" {
			continue
		}
		answer, err := f.checkedAnswer(ctx, i)
		if err != nil {
			return nil, err
		}
		if other, seen := answered[n.SHA256]; seen && answer.Truth == -f.trees[other].Answer.Truth {
			return nil, fmt.Errorf("%s: it contradicts %s, which answers the same formula", f.path(i)+AnswerSuffix, f.path(other)+AnswerSuffix)
		} else if answer.Truth != qdimacs.Unknown {
			answered[n.SHA256] = i
		}
		f.trees[i].Answer, paths[f.trees[i]] = answer, f.path(i)
	}
	root := f.trees[0]
	joined := &Joined{}
	root.Settle()
	for _, leaf := range root.Open() {
		joined.Open = append(joined.Open, paths[leaf])
	}
	answer, blamed, err := root.Join()
	joined.Answer = answer
	if blamed != nil {
		joined.Unmoved = cmp.Or(paths[blamed], f.dir+string(filepath.Separator)) + AnswerSuffix
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", joined.Unmoved, err)
	}
	return joined, nil
}

func (f *Folder) path(i int) string { return filepath.Join(f.dir, f.nodes[i].Part) }

// readPart returns the text of a part, unless that has changed.
func (f *Folder) readPart(i int) ([]byte, error) {
	text, err := os.ReadFile(f.path(i))
	if err == nil && digest(text) != f.nodes[i].SHA256 {
		err = fmt.Errorf("%s: the part was changed after split wrote it", f.path(i))
	}
	return text, err
}

// checkedAnswer returns a part's answer after checking it against the part's formula.
func (f *Folder) checkedAnswer(ctx context.Context, i int) (none qdimacs.Answer, err error) {
	text, err := f.readPart(i)
	if err != nil {
		return none, err
	}
	answer, whole, err := f.readAnswer(i)
	if err != nil || whole || answer.Truth == qdimacs.Unknown {
		return answer, err
	}
	part, err := problem.Read(bytes.NewReader(text), qdimacs.ReadOptions{}, nil)
	if err == nil {
		err = fits(answer, part.Header())
	}
	if err != nil {
		return none, fmt.Errorf("%s: %w", f.path(i)+AnswerSuffix, err)
	}
	if f.trees[i].NeedsMove() && !mayWin(ctx, part, answer) {
		return none, nil
	}
	return answer, nil
}

// mayWin reports whether a move is not seen to lose. Solvers leave out the variables that do not matter, so
// only a look at the formula can tell that a move was cut off between two lines.
func mayWin(ctx context.Context, part *problem.Problem, answer qdimacs.Answer) bool {
	outer := part.Outer()
	if len(answer.Assignment) == 0 || len(answer.Assignment) >= len(outer.Vars) || outer.Quantifier != answer.Truth.Winner() {
		return true
	}
	given := slices.Sorted(slices.Values(answer.Assignment))
	options := schedule.Options{OmitFixed: true}
	for _, v := range outer.Vars {
		_, isTrue := slices.BinarySearch(given, qdimacs.Lit(v))
		options.Assume = append(options.Assume, problem.Signed(v, isTrue))
	}
	result, err := driver.Simplify(ctx, part, driver.Options{Options: options})
	return err != nil || result.Stats.Status != -answer.Truth
}
