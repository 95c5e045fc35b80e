package answermap

import (
	"slices"

	"qprep/qdimacs"
)

// Tree records how a formula was split into parts, so that their answers can be joined. Each inner
// node has a formula, and its two children give both values to one variable of that formula's
// outermost block. An existential variable makes the node a disjunction of its children, and a
// universal variable makes it a conjunction.
type Tree struct {
	// Literal is the literal that was made true in the parent's formula.
	Literal qdimacs.Lit
	// Maps turn an answer for the node's formula into an answer for the parent's formula with
	// Literal made true. The last map is applied first. Maps is nil if the input's move does not
	// depend on this node.
	Maps []*Map
	// Answer is the answer for the node's formula. For an inner node it has only the truth value.
	Answer qdimacs.Answer
	// Universal is true if the node is split on a universal variable.
	Universal bool
	// Children is nil for a leaf.
	Children []*Tree
}

// wanted returns the truth value with which the owner of the split variable wins.
func (t *Tree) wanted() qdimacs.Truth {
	if t.Universal {
		return qdimacs.False
	}
	return qdimacs.True
}

// Settle computes the truth values of the inner nodes from the leaves, and returns the root's.
func (t *Tree) Settle() qdimacs.Truth {
	if t.Children == nil {
		return t.Answer.Truth
	}
	// The truth values are ordered: False < Unknown < True.
	first := t.Children[0].Settle()
	second := t.Children[1].Settle()
	if t.Universal {
		t.Answer.Truth = min(first, second)
	} else {
		t.Answer.Truth = max(first, second)
	}
	return t.Answer.Truth
}

// Open returns the leaves of a settled tree whose answers can still affect the verdict.
func (t *Tree) Open() []*Tree {
	switch {
	case t.Answer.Truth != qdimacs.Unknown:
		return nil
	case t.Children == nil:
		return []*Tree{t}
	}
	return append(t.Children[0].Open(), t.Children[1].Open()...)
}

// NeedsMove reports whether the input's move depends on the move for the node's formula.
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
