package split

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"qprep/internal/base/logic"
	"qprep/internal/core/plain"
	"qprep/preprocess"
	"qprep/qdimacs"
	"regexp"
	"slices"
	"strings"
)

// Joined is what the answers in a folder say.
type Joined struct {
	// Answer is for the input.
	Answer qdimacs.Answer
	// Open has the paths of the parts that still matter.
	Open []string
	// Unmoved, if set, is an answer that settles the verdict, but lacks the move that the input's needs.
	Unmoved string
}

type joiner struct {
	*manifest
	dir string
	// answers is by node. Those of inner nodes have only the truth value.
	answers []qdimacs.Answer
	// maps is by node.
	maps [][]*preprocess.Map
}

// Join evaluates the tree in a folder over the answers that are there.
func Join(ctx context.Context, dir string) (*Joined, error) {
	m, err := readManifest(filepath.Join(dir, manifestName))
	if err != nil {
		return nil, err
	}
	return m.join(ctx, dir)
}

func (m *manifest) join(ctx context.Context, dir string) (joined *Joined, err error) {
	j := &joiner{manifest: m, dir: dir, answers: make([]qdimacs.Answer, len(m.Nodes)), maps: make([][]*preprocess.Map, len(m.Nodes))}
	answered := map[string]int{}
	for i, n := range slices.Backward(m.Nodes) {
		for _, text := range n.Maps {
			back, err := preprocess.ReadMap(strings.NewReader(text))
			if err != nil {
				return nil, fmt.Errorf("%s: %s", filepath.Join(dir, manifestName), err.Error())
			}
			j.maps[i] = append(j.maps[i], back)
		}
		j.answers[i] = n.answer
		switch j.answers[i].Truth = n.Truth; {
		case n.Children != nil:
			j.answers[i].Truth = n.combine(j.answers[n.Children[0]].Truth, j.answers[n.Children[1]].Truth)
		case n.Part != "":
			if j.answers[i], err = j.read(ctx, i); err != nil {
				return nil, err
			}
			other, seen := answered[n.SHA256]
			if seen && j.answers[i].Truth == -j.answers[other].Truth {
				return nil, fmt.Errorf("%s: it contradicts %s, which answers the same formula", j.answerPath(i), j.answerPath(other))
			} else if j.answers[i].Truth != qdimacs.Unknown {
				answered[n.SHA256] = i
			}
		}
	}
	joined = &Joined{Open: j.open(0, nil)}
	joined.Answer, joined.Unmoved, err = j.answer(0)
	return joined, err
}

func (j *joiner) answerPath(i int) string { return filepath.Join(j.dir, j.Nodes[i].Part+AnswerSuffix) }

// read returns the answer of a part, which is unknown if it is missing or cut off.
func (j *joiner) read(ctx context.Context, i int) (none qdimacs.Answer, err error) {
	path := filepath.Join(j.dir, j.Nodes[i].Part)
	part, err := os.ReadFile(path)
	if err != nil {
		return none, err
	}
	if digest(part) != j.Nodes[i].SHA256 {
		return none, fmt.Errorf("%s: the part was changed after split wrote it", path)
	}
	text, err := os.ReadFile(j.answerPath(i))
	if errors.Is(err, fs.ErrNotExist) || err == nil && cutOff(text) {
		return none, nil
	} else if err != nil {
		return none, err
	}
	answer, err := qdimacs.ReadAnswer(bytes.NewReader(text))
	if located := (*qdimacs.Error)(nil); errors.Is(err, qdimacs.ErrNoVerdict) {
		return none, nil
	} else if errors.As(err, &located) {
		return none, fmt.Errorf("%s:%d: %w", j.answerPath(i), located.Line, located.Err)
	}
	if err == nil && j.needsMove(i) && !mayWin(ctx, part, answer) {
		return none, nil
	}
	return answer, err
}

var wholeLine = regexp.MustCompile(`(?i)^\s*(v\s.*\s0|([rsc]\s+)?(un)?sat(isfiable)?|s\s+cnf\s+[01]|)\s*$`)

// cutOff reports whether a text ends inside a line, unless that is plainly whole.
func cutOff(text []byte) bool { return !wholeLine.Match(text[bytes.LastIndexByte(text, '\n')+1:]) }

// mayWin reports whether a move is not seen to lose. Solvers leave out the variables that do not matter, so
// only a look at the formula can tell that a move was cut off between two lines.
func mayWin(ctx context.Context, part []byte, answer qdimacs.Answer) bool {
	f, err := plain.Read(bytes.NewReader(part), qdimacs.ReadOptions{})
	if err != nil || len(answer.Assignment) == 0 || len(answer.Assignment) >= len(f.Outer().Vars) || f.Outer().Quantifier != answer.Truth.Winner() {
		return true
	}
	given, move := map[qdimacs.Lit]bool{}, []qdimacs.Lit(nil)
	for _, l := range answer.Assignment {
		given[l] = true
	}
	for _, v := range f.Outer().Vars {
		move = append(move, qdimacs.Lit(v)*qdimacs.Lit(logic.ValueOf(given[qdimacs.Lit(v)])))
	}
	result, err := simplify(ctx, f, preprocess.Options{Assume: move, OmitFixed: true})
	return err != nil || result.Stats.Status != -answer.Truth
}

func (j *joiner) needsMove(i int) bool {
	return j.maps[i] != nil && j.maps[i][len(j.maps[i])-1].NeedsAssignment()
}

func (j *joiner) open(i int, paths []string) []string {
	n := j.Nodes[i]
	switch {
	case j.answers[i].Truth != qdimacs.Unknown:
	case n.Children != nil:
		paths = j.open(n.Children[1], j.open(n.Children[0], paths))
	case n.Part != "":
		paths = append(paths, filepath.Join(j.dir, n.Part))
	}
	return paths
}

// answer returns that for the formula that a node was simplified from. If it lacks its move, unmoved names
// the answer that did.
func (j *joiner) answer(i int) (answer qdimacs.Answer, unmoved string, err error) {
	n := j.Nodes[i]
	if answer = j.answers[i]; !j.needsMove(i) {
		answer = qdimacs.Answer{Truth: answer.Truth}
	}
	if j.needsMove(i) && n.Children != nil && answer.Truth == n.player() {
		for _, child := range n.Children {
			if j.answers[child].Truth != answer.Truth || answer.Assignment != nil && unmoved == "" {
				continue
			}
			var below qdimacs.Answer
			if below, unmoved, err = j.answer(child); err != nil {
				return answer, "", err
			}
			answer.Assignment = append(below.Assignment, j.Nodes[child].Literal)
		}
	}
	lacks := n.Part != "" && j.needsMove(i) && len(answer.Assignment) == 0
	for _, back := range slices.Backward(j.maps[i]) {
		if answer, err = back.Extend(answer); err != nil {
			return answer, "", fmt.Errorf("%s: %w", j.answerPath(i), err)
		}
	}
	if lacks && len(answer.Assignment) > 0 {
		unmoved = j.answerPath(i)
	}
	if unmoved != "" {
		answer.Assignment = nil
	}
	return answer, unmoved, nil
}
