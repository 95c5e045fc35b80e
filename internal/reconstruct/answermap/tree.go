package answermap

import (
	"slices"

	"qprep/qdimacs"
)

// Tree records how a formula was split into subformulas, so that their answers can be joined. Each
// inner node has a formula, and is split on one variable of that formula's outermost block. The
// node has one child for each value of the variable. The node is the disjunction of its children if
// the variable is existential, and their conjunction if it is universal.
type Tree struct {
	// Literal is the literal that was made true in the parent's formula to get this node's formula.
	Literal qdimacs.Lit
	// Maps undo the simplification of this node's formula, and are applied last to first. They turn
	// an answer for the simplified formula into an answer for the parent's formula with Literal
	// made true. Maps is nil if this node has no influence on the winning assignment of the input's
	// outermost block.
	Maps []*Map
	// Answer is the answer for the node's formula. For an inner node it has only the truth value.
	Answer qdimacs.Answer
	// Universal is true if the node is split on a universal variable.
	Universal bool
	// Children is nil for a leaf.
	Children []*Tree
}

// wanted returns True if the node is split on an existential variable, and False if it is split on
// a universal variable. One child with this truth value decides the node.
func (t *Tree) wanted() qdimacs.Truth {
	if t.Universal {
		return qdimacs.False
	}
	return qdimacs.True
}

// Settle computes the truth values of the inner nodes from the truth values of the leaves, and
// returns the truth value of t.
func (t *Tree) Settle() qdimacs.Truth {
	if t.Children == nil {
		return t.Answer.Truth
	}
	// The truth values are ordered False < Unknown < True. So min computes the conjunction of the
	// children, and max computes their disjunction.
	first := t.Children[0].Settle()
	second := t.Children[1].Settle()
	if t.Universal {
		t.Answer.Truth = min(first, second)
	} else {
		t.Answer.Truth = max(first, second)
	}
	return t.Answer.Truth
}

// Open returns the unanswered leaves whose answers can still affect the verdict. Settle must have
// been called first.
func (t *Tree) Open() []*Tree {
	switch {
	case t.Answer.Truth != qdimacs.Unknown:
		return nil
	case t.Children == nil:
		return []*Tree{t}
	}
	return append(t.Children[0].Open(), t.Children[1].Open()...)
}

// NeedsMove reports whether the winning assignment of the input's outermost block depends on a
// winning assignment for the node's formula.
func (t *Tree) NeedsMove() bool { return t.Maps != nil && t.Maps[len(t.Maps)-1].NeedsAssignment() }

// Join combines the answers of the leaves into an answer for the root's formula as it was before
// simplification. Settle must have been called first.
//
// If the combined answer lacks its winning assignment, `blamed` is the leaf that supplied no
// assignment. If there is an error, `blamed` is the node whose answer does not fit its formula.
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

// winningChildMove returns a winning assignment for an inner node. The node must be won by the
// player who owns the variable on which it is split. winningChildMove picks a child that this
// player wins, and returns the child's assignment plus the child's Literal. If none of these
// children has an assignment, it returns in `blamed` a leaf whose answer lacks an assignment.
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
