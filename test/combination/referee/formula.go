// Package referee judges the outputs of qprep on small formulas. It imports nothing of qprep: it has
// its own formulas, readers and writers, and it decides a formula by playing out the game.
//
// Variables are positive integers and literals are signed integers, as in QDIMACS.
package referee

import (
	"slices"
)

// Variable is one entry of a prefix.
type Variable struct {
	Number    int
	Universal bool
	// Restricted is true for an existential that depends only on the universals in DependsOn.
	// Any other existential depends on all universals before it.
	Restricted bool
	DependsOn  []int
}

// Gate is a gate of a circuit. Its inputs are variables and earlier gates, and other gates refer to
// it by the number in Output.
type Gate struct {
	Output int
	// Kind is the gate's keyword in QCIR: and, or, xor, ite, exists or forall.
	Kind   string
	Inputs []int
	// Bound lists the variables that a quantifier gate binds.
	Bound []int
}

// Formula is a QBF or a DQBF. Its matrix is the conjunction of Clauses, which may read gates.
// A circuit has one clause, and that clause has only the circuit's output.
type Formula struct {
	Prefix  []Variable
	Gates   []Gate
	Clauses [][]int
	// Assumed lists the literals that calls of Assume have made true. Their variables are no longer
	// in the prefix.
	Assumed []int
	// DQBF is true if the formula is stated as a DQBF, even if its dependency sets form a chain.
	DQBF bool
}

// Var returns the variable of a literal.
func Var(literal int) int { return max(literal, -literal) }

// Mentions reports whether one of the literals belongs to the variable.
func Mentions(literals []int, variable int) bool {
	return slices.Contains(literals, variable) || slices.Contains(literals, -variable)
}

// Assignment returns a literal for each variable. Variable i is true if bit i of values is set.
func Assignment(variables []int, values int) []int {
	literals := make([]int, len(variables))
	for i, v := range variables {
		literals[i] = v * (values>>i&1*2 - 1)
	}
	return literals
}

// Variables returns the variables of the prefix, outermost first.
func (f *Formula) Variables() []int {
	numbers := make([]int, len(f.Prefix))
	for i, v := range f.Prefix {
		numbers[i] = v.Number
	}
	return numbers
}

// Owned returns the universal or the existential variables, outermost first.
func (f *Formula) Owned(universal bool) []int {
	var numbers []int
	for _, v := range f.Prefix {
		if v.Universal == universal {
			numbers = append(numbers, v.Number)
		}
	}
	return numbers
}

// IsGate reports whether a literal belongs to a gate.
func (f *Formula) IsGate(literal int) bool {
	return slices.ContainsFunc(f.Gates, func(g Gate) bool { return g.Output == Var(literal) })
}

// HasQuantifierGates reports whether the formula is not prenex.
func (f *Formula) HasQuantifierGates() bool {
	return slices.ContainsFunc(f.Gates, func(g Gate) bool { return len(g.Bound) > 0 })
}

// Largest returns the largest number of a variable or a gate.
func (f *Formula) Largest() int {
	largest := 0
	for _, v := range f.Prefix {
		largest = max(largest, v.Number)
	}
	for _, l := range f.Assumed {
		largest = max(largest, Var(l))
	}
	for _, g := range f.Gates {
		largest = max(largest, g.Output)
		for _, v := range g.Bound {
			largest = max(largest, v)
		}
	}
	return largest
}

// WithClauses returns a copy of the formula that has other clauses.
func (f *Formula) WithClauses(clauses [][]int) *Formula {
	changed := *f
	changed.Clauses = clauses
	return &changed
}

// Assume returns a copy of the formula in which the given literals are true. The variable of each
// literal is removed from the prefix. If a literal belongs to a gate, it is added as a unit clause
// instead.
func (f *Formula) Assume(literals ...int) *Formula {
	rest := &Formula{Gates: f.Gates, DQBF: f.DQBF}
	rest.Clauses = slices.Clip(f.Clauses)
	rest.Assumed = slices.Clip(f.Assumed)
	for _, l := range literals {
		if f.IsGate(l) {
			rest.Clauses = append(rest.Clauses, []int{l})
		} else {
			rest.Assumed = append(rest.Assumed, l)
		}
	}
	rest.Prefix = make([]Variable, 0, len(f.Prefix))
	for _, v := range f.Prefix {
		if !Mentions(literals, v.Number) {
			rest.Prefix = append(rest.Prefix, v)
		}
	}
	return rest
}

// observed returns the variables on which v = f.Prefix[place] depends. Their quantifier is the
// opposite of v's quantifier.
func (f *Formula) observed(place int) []int {
	v := f.Prefix[place]
	var numbers []int
	for _, outer := range f.Prefix[:place] {
		visible := !v.Restricted || slices.Contains(v.DependsOn, outer.Number)
		if outer.Universal != v.Universal && visible {
			numbers = append(numbers, outer.Number)
		}
	}
	return numbers
}

// Block is the outermost block of a formula. A move is an assignment of its variables.
type Block struct {
	Universal bool
	Variables []int
}

// WinsIf reports whether the block's player is the winner of a formula with this truth value.
func (b Block) WinsIf(truth bool) bool { return truth != b.Universal }

// Outer returns the outermost block. For a DQBF, this block consists of the existentials whose
// dependency sets are empty.
func (f *Formula) Outer() Block {
	block := Block{Universal: !f.DQBF && len(f.Prefix) > 0 && f.Prefix[0].Universal}
	for place, v := range f.Prefix {
		if v.Universal == block.Universal && len(f.observed(place)) == 0 {
			block.Variables = append(block.Variables, v.Number)
		}
	}
	return block
}
