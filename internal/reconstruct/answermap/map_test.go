package answermap_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// The input's variable "left" became the output's variable 1. The input's variable "right" was
// eliminated, and must be true if "left" is false.
const leftOrRight = `qprep-map 2
input 5 4
output 3 2
status unknown
block e 4 5 0
name left
name right
inner 2 3 0
slots 2
1
0
rules 1
2 1
-1 0
end
`

func readMap(t *testing.T, text string) *answermap.Map {
	t.Helper()
	m, err := answermap.Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func isTrue(move ...qdimacs.Lit) qdimacs.Answer {
	return qdimacs.Answer{Truth: qdimacs.True, Assignment: move}
}

func TestExtendAppliesTheRules(t *testing.T) {
	m := readMap(t, leftOrRight)
	for given, want := range map[qdimacs.Lit][]qdimacs.Lit{1: {4, -5}, -1: {-4, 5}} {
		got, err := m.Extend(isTrue(given))
		if err != nil || !slices.Equal(got.Assignment, want) || got.AssignmentMissing {
			t.Errorf("%d gives %+v, %v", given, got, err)
		}
	}
}

func TestAMissingAssignmentIsNotInvented(t *testing.T) {
	m := readMap(t, leftOrRight)
	got, err := m.Extend(isTrue())
	if err != nil || got.Truth != qdimacs.True || got.Assignment != nil || !got.AssignmentMissing {
		t.Errorf("true: %+v, %v", got, err)
	}
	got, err = m.Extend(qdimacs.Answer{Truth: qdimacs.False})
	if err != nil || got.Truth != qdimacs.False || got.AssignmentMissing {
		t.Errorf("false: %+v, %v", got, err)
	}
}

func TestADecidedMapNeedsNoAnswer(t *testing.T) {
	block := qdimacs.Block{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{7, 2}}
	got, err := answermap.Decided(block, isTrue(-7, 2)).Extend(qdimacs.Answer{})
	if err != nil || !slices.Equal(got.Assignment, []qdimacs.Lit{-7, 2}) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestAnAnswerForAnotherFormulaIsRefused(t *testing.T) {
	otherCounts := qdimacs.Answer{Truth: qdimacs.True, Variables: 5, Clauses: 4}
	for _, answer := range []qdimacs.Answer{isTrue(2), isTrue(9), otherCounts} {
		if _, err := readMap(t, leftOrRight).Extend(answer); !errors.Is(err, answermap.ErrMismatch) {
			t.Errorf("%+v: %v", answer, err)
		}
	}
}

func TestAMapIsWrittenAsItWasRead(t *testing.T) {
	var text strings.Builder
	if err := readMap(t, leftOrRight).Write(&text); err != nil || text.String() != leftOrRight {
		t.Errorf("%v:\n%s", err, &text)
	}
}

func TestEveryCutOffMapIsRefused(t *testing.T) {
	for end := range len(leftOrRight) - 1 {
		if _, err := answermap.Read(strings.NewReader(leftOrRight[:end])); err == nil {
			t.Errorf("accepted:\n%s", leftOrRight[:end])
		}
	}
}

// The root's formula has the outermost block 1 2, and is split on variable 1. Each part keeps the
// variable 2.
func splitOnFirstVariable(t *testing.T, ifTrue, ifFalse qdimacs.Answer) *answermap.Tree {
	t.Helper()
	const header = "qprep-map 1 input 3 2 output 3 2 status unknown "
	root := readMap(t, header+"block e 1 2 0 inner 3 0 slots 2 1 2 rules 0 end")
	part := readMap(t, header+"block e 2 0 inner 3 0 slots 1 2 rules 0 end")
	return &answermap.Tree{
		Maps: []*answermap.Map{root},
		Children: []*answermap.Tree{
			{Literal: 1, Maps: []*answermap.Map{part}, Answer: ifTrue},
			{Literal: -1, Maps: []*answermap.Map{part}, Answer: ifFalse},
		},
	}
}

func TestAPartIsOpenUntilTheVerdictIsKnown(t *testing.T) {
	tree := splitOnFirstVariable(t, qdimacs.Answer{Truth: qdimacs.False}, qdimacs.Answer{})
	if truth := tree.Settle(); truth != qdimacs.Unknown || !slices.Equal(tree.Open(), tree.Children[1:]) {
		t.Errorf("%v, with %d open parts", truth, len(tree.Open()))
	}
}

func TestJoinPrefersAPartThatHasItsMove(t *testing.T) {
	tree := splitOnFirstVariable(t, isTrue(), isTrue(2))
	tree.Settle()
	answer, blamed, err := tree.Join()
	if err != nil || blamed != nil || !slices.Equal(answer.Assignment, []qdimacs.Lit{-1, 2}) {
		t.Errorf("%+v, %v, %v", answer, blamed, err)
	}
}

func TestJoinBlamesThePartThatLacksItsMove(t *testing.T) {
	tree := splitOnFirstVariable(t, isTrue(), qdimacs.Answer{})
	tree.Settle()
	answer, blamed, err := tree.Join()
	if err != nil || blamed != tree.Children[0] || !answer.AssignmentMissing || answer.Assignment != nil {
		t.Errorf("%+v, %v, %v", answer, blamed, err)
	}
}
