package answermap

import (
	"slices"

	"qprep/qdimacs"
)

// Tree is the way back from the parts of a formula that was cut along its prefix. Each inner node gives both values to
// a variable of its outermost block: an existential one makes a disjunction, a universal one a conjunction.
type Tree struct {
	// Literal was made true in the parent's formula.
	Literal qdimacs.Lit
	// Maps lead from the node's formula back to the parent's with that literal put in, the last map first. There are
	// none where the input's move does not depend on the node.
	Maps []*Map
	// Answer is for the node's formula. An inner node has only the truth value.
	Answer    qdimacs.Answer
	Universal bool
	Children  []*Tree
}

// wanted returns the truth value that the player who moves at the node wants.
func (t *Tree) wanted() qdimacs.Truth {
	if t.Universal {
		return qdimacs.False
	}
	return qdimacs.True
}

// Settle gives the inner nodes the truth values that their children show, and returns that of the root.
func (t *Tree) Settle() qdimacs.Truth {
	if t.Children != nil {
		t.Answer.Truth = t.wanted() * max(t.wanted()*t.Children[0].Settle(), t.wanted()*t.Children[1].Settle())
	}
	return t.Answer.Truth
}

// Open returns the leaves of a settled tree whose answers still matter.
func (t *Tree) Open() []*Tree {
	switch {
	case t.Answer.Truth != qdimacs.Unknown:
		return nil
	case t.Children == nil:
		return []*Tree{t}
	}
	return append(t.Children[0].Open(), t.Children[1].Open()...)
}

// NeedsMove reports whether the input's move depends on the outermost block of the node's formula.
func (t *Tree) NeedsMove() bool { return t.Maps != nil && t.Maps[len(t.Maps)-1].NeedsAssignment() }

// Join returns the answer of a settled tree, for the formula that the root was simplified from.
// If the answer's assignment is missing, blamed is the leaf whose answer lacked one. After an
// error, blamed is the node whose answer does not fit its map.
func (t *Tree) Join() (answer qdimacs.Answer, blamed *Tree, err error) {
	answer = qdimacs.Answer{Truth: t.Answer.Truth}
	blamed = t
	switch {
	case !t.NeedsMove():
	case t.Children == nil:
		answer = t.Answer
	case answer.Truth == t.wanted():
		answer.Assignment, blamed, err = t.winningChildMove()
		if err != nil {
			return answer, blamed, err
		}
	}
	for _, m := range slices.Backward(t.Maps) {
		answer, err = m.Extend(answer)
		if err != nil {
			return answer, t, err
		}
	}
	if !answer.AssignmentMissing {
		blamed = nil
	}
	return answer, blamed, nil
}

// winningChildMove returns a winning move for an inner node whose player wins: the move of a
// winning child, together with that child's literal. If every winning child lacks its move,
// blamed is a leaf whose answer has no assignment.
func (t *Tree) winningChildMove() (move []qdimacs.Lit, blamed *Tree, err error) {
	for _, child := range t.Children {
		if child.Answer.Truth != t.wanted() {
			continue
		}
		var answer qdimacs.Answer
		answer, blamed, err = child.Join()
		if err != nil {
			return nil, blamed, err
		}
		if !answer.AssignmentMissing {
			return slices.Concat(answer.Assignment, []qdimacs.Lit{child.Literal}), nil, nil
		}
	}
	return nil, blamed, nil
}
