// Package answermap reconstructs solutions. It turns a winning assignment of a simplified formula's
// outermost block into a winning assignment of the input's outermost block. Such an assignment is
// called a move.
//
// A Map holds the data that this reconstruction needs, and can be stored in a file. A Tree joins
// the answers for the subformulas of a formula that was split.
package answermap

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/witness"
	"qprep/internal/problem"
	"qprep/internal/word/smtlib"
	"qprep/qdimacs"
)

// Header holds the variable count and the clause count of a QDIMACS header.
type Header struct {
	Variables qdimacs.Var
	Clauses   int
}

// Map turns answers for a simplified formula into answers for the input formula. The simplified
// formula is also called the output.
//
// A map has its own variables, which are called slots. The first slots are the variables of the
// input's outermost block, in order. The remaining slots are the other variables that occur in the
// reconstruction rules.
type Map struct {
	Input, Output Header
	// Truth is the input's truth value if the simplification decided it, and otherwise Unknown.
	Truth qdimacs.Truth
	// Block is the outermost block of the input.
	Block qdimacs.Block
	// Names maps the variables of Block to their names. It is nil unless the input is a circuit.
	Names map[qdimacs.Var]string
	// Sources says where each of the map's own variables gets its initial value during solution
	// reconstruction. Variable i of the map starts with the value of variable Sources[i] of the
	// simplified formula. If Sources[i] is zero, variable i starts as false.
	Sources []qdimacs.Var
	// Inner lists, in ascending order, the variables of the simplified formula that are not in its
	// outermost block.
	Inner []qdimacs.Var
	// Rules are the reconstruction rules, which correct the initial values of the map's variables.
	// They are applied last to first.
	Rules witness.Stack
	// Script holds the data for printing an answer as an SMT-LIB model. It is nil unless the input
	// is SMT-LIB.
	Script *Script
}

// Script has the data that is needed to print a winning assignment as the model of an SMT-LIB
// script.
type Script struct {
	Constants []smtlib.Constant
	// Assumed has a literal for each bit whose value was fixed by an assumption. A reconstructed
	// assignment lacks these bits, so they are added when the model is printed.
	Assumed []qdimacs.Lit
}

// WriteAnswer writes an answer in SMT-LIB form: "sat" followed by a model, "unsat" or "unknown".
func (s *Script) WriteAnswer(w io.Writer, answer qdimacs.Answer) error {
	answer.Assignment = slices.Concat(answer.Assignment, s.Assumed)
	return smtlib.WriteAnswer(w, s.Constants, answer)
}

// Decided returns a map for an input whose answer is already known. Calling Extend on the map
// returns that answer, and needs no answer from a solver. `block` is the input's outermost block.
// If that block's player wins, `answer` must assign the block's variables in order.
func Decided(block qdimacs.Block, answer qdimacs.Answer) *Map {
	m := &Map{
		Input:   Header{Variables: answer.Variables, Clauses: answer.Clauses},
		Truth:   answer.Truth,
		Block:   block,
		Names:   answer.Names,
		Sources: make([]qdimacs.Var, len(block.Vars)),
	}
	for slot, l := range answer.Assignment {
		m.Rules.Push(logic.Var(slot).Pos().NotIf(l < 0))
	}
	return m
}

// NeedsAssignment reports whether the winning assignment of the input's outermost block depends on
// the assignment that a solver finds for the simplified formula.
func (m *Map) NeedsAssignment() bool {
	hasSource := func(source qdimacs.Var) bool { return source != 0 }
	return m.Truth == qdimacs.Unknown && slices.ContainsFunc(m.Sources, hasSource)
}

// ErrMismatch is wrapped by the error for a solver's answer that does not fit the simplified
// formula for which the map was written.
var ErrMismatch = errors.New("the answer does not belong to this map")

// Extend turns an answer for the simplified formula into an answer for the input. The solver's
// answer may lack an assignment that is needed to reconstruct the input's winning assignment. The
// result then has only the verdict, and its AssignmentMissing is true.
func (m *Map) Extend(answer qdimacs.Answer) (qdimacs.Answer, error) {
	if m.Truth != qdimacs.Unknown {
		if answer.Truth == -m.Truth {
			return qdimacs.Answer{}, fmt.Errorf("%w: it says %v, but the formula was found %v",
				ErrMismatch, answer.Truth, m.Truth)
		}
		answer = qdimacs.Answer{Truth: m.Truth}
	}
	if err := m.checkFit(answer); err != nil {
		return qdimacs.Answer{}, err
	}
	extended := qdimacs.Answer{
		Truth:     answer.Truth,
		Variables: m.Input.Variables,
		Clauses:   m.Input.Clauses,
		Names:     m.Names,
	}
	switch {
	// The answer needs no assignment if the truth value is unknown, or if the player of the
	// outermost block loses.
	case answer.Truth == qdimacs.Unknown || answer.Truth.Winner() != m.Block.Quantifier:
	case m.NeedsAssignment() && len(answer.Assignment) == 0:
		extended.AssignmentMissing = true
	default:
		extended.Assignment = m.move(answer.Assignment)
	}
	return extended, nil
}

// checkFit returns an error if an answer's header counts or variables do not match the simplified
// formula.
func (m *Map) checkFit(answer qdimacs.Answer) error {
	counts := Header{Variables: answer.Variables, Clauses: answer.Clauses}
	if counts.Clauses != 0 && counts != m.Output {
		return fmt.Errorf("%w: it is for %d variables and %d clauses, the simplified formula has %d and %d",
			ErrMismatch, counts.Variables, counts.Clauses, m.Output.Variables, m.Output.Clauses)
	}
	for _, l := range answer.Assignment {
		// The answer may assign a variable that does not occur in the simplified formula, because
		// SAT solvers print a value for every number up to the header's count.
		_, inner := slices.BinarySearch(m.Inner, l.Var())
		if inner || l.Var() > m.Output.Variables {
			return fmt.Errorf("%w: variable %d is not in the outermost block of the simplified formula",
				ErrMismatch, l.Var())
		}
	}
	return nil
}

// move reconstructs the winning assignment of the input's outermost block from the solver's
// assignment. A variable that the solver left out may have either value, and is taken to be false.
func (m *Map) move(assignment []qdimacs.Lit) (move []qdimacs.Lit) {
	isTrue := make(map[qdimacs.Lit]bool, len(assignment))
	for _, l := range assignment {
		isTrue[l] = true
	}
	values := make([]bool, len(m.Sources))
	for slot, source := range m.Sources {
		values[slot] = source != 0 && isTrue[qdimacs.Lit(source)]
	}
	m.Rules.Apply(values)
	for slot, v := range m.Block.Vars {
		move = append(move, problem.Signed(v, values[slot]))
	}
	return move
}
