package circuit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Encoding says how gates become clauses. The zero value is the plain Tseitin encoding, which is the
// formula that proofs refer to: every gate gets an innermost variable with a complete definition, and
// a unit clause asserts the output.
type Encoding struct {
	// Compact writes each of the output's conjuncts as one clause, without a variable for its gate.
	Compact bool
	// OneSided writes only the clauses that a gate's polarity needs (Plaisted-Greenbaum).
	OneSided bool
	// Outward, if true, moves the variable of each gate outward in the prefix. The variable goes to
	// the outermost existential level that is at least the level of each of the gate's inputs, and
	// at least Outermost.
	Outward   bool
	Outermost logic.Level
}

// Encode turns a circuit into clauses by the plain Tseitin encoding. It returns a problem that is
// not a circuit unchanged.
func Encode(p *problem.Problem, options LoadOptions) (*problem.Problem, error) {
	if !p.IsCircuit() {
		return p, nil
	}
	c, _, err := Load(p, options)
	if err != nil {
		return nil, err
	}
	clauses, _ := c.Clauses(Encoding{})
	return &problem.Problem{Formula: *clauses, Depends: p.Depends}, nil
}

// Clauses encodes the circuit as clauses. It also returns the variable number of each node, which
// is zero for a node without a variable. The prefix contains every variable of the circuit, even an
// unused variable.
func (c Numbered) Clauses(how Encoding) (*qdimacs.Formula, []qdimacs.Var) {
	f := &qdimacs.Formula{}
	numbers := logic.Extend(slices.Clone(c.Numbers), c.Len())
	fresh := problem.FreshBeside(c.Numbers)
	var clause []qdimacs.Lit
	add := func(lits ...Lit) {
		clause = clause[:0]
		for _, l := range lits {
			if l == True {
				return
			}
			if l != False {
				clause = append(clause, signed(numbers, l))
			}
		}
		f.Matrix.Add(clause...)
	}
	conjuncts := []Lit{c.Output}
	polarities := slices.Repeat([]Polarity{Both}, c.Len())
	if how.Compact {
		conjuncts, _ = c.Conjuncts(c.Output)
		polarities = c.polaritiesBelow(conjuncts)
	}
	var lits []Lit
	for n := range c.Nodes() {
		if !c.IsGate(n) || polarities[n] == 0 {
			continue
		}
		if !how.OneSided {
			polarities[n] = Both
		}
		numbers[n] = fresh.Next()
		lits = append(lits[:0], c.Inputs(n)...)
		Define(n.Pos(), lits, polarities[n], add)
	}
	for _, l := range conjuncts {
		if how.Compact {
			lits = c.Clause(lits[:0], l)
			add(lits...)
		} else {
			add(l)
		}
	}
	f.Prefix = c.prefix(numbers, how)
	return f, numbers
}

// polaritiesBelow returns the polarity in which each node must be encoded. It assumes that the
// conjuncts need no variables of their own, because each conjunct is written directly as a clause.
// A gate that the output does not read gets both polarities, so that all clauses of its definition
// are written.
func (c Circuit) polaritiesBelow(conjuncts []Lit) []Polarity {
	polarities := make([]Polarity, c.Len())
	fanouts := c.Fanouts()
	for _, l := range conjuncts {
		for _, k := range c.Inputs(l.Node()) {
			polarities[k.Node()] |= Negative.Through(k)
		}
	}
	for n := Node(c.Len() - 1); n > 0; n-- {
		if fanouts[n] == 0 {
			polarities[n] = Both
		}
		for _, l := range c.Inputs(n) {
			polarities[l.Node()] |= polarities[n].Through(l)
		}
	}
	return polarities
}

func (c Numbered) prefix(numbers []qdimacs.Var, how Encoding) (prefix []qdimacs.Block) {
	var innermost logic.Level
	for n := range c.Nodes() {
		innermost = max(innermost, c.Level(n.Pos()))
	}
	for level := range max(innermost, how.Outermost) + 2 {
		prefix = append(prefix, qdimacs.Block{Quantifier: QuantifierOf(level)})
	}
	for n := range c.Nodes() {
		level := c.Level(n.Pos())
		if c.IsGate(n) && !how.Outward {
			level = innermost
		}
		if c.IsGate(n) {
			// Round up to an existential level.
			level = (max(level, how.Outermost) + 1) &^ 1
		}
		if numbers[n] != 0 {
			prefix[level].Vars = append(prefix[level].Vars, numbers[n])
		}
	}
	return prefix
}
