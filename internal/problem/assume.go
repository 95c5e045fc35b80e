package problem

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// ErrAssumption is the cause when literals cannot be assumed.
var ErrAssumption = errors.New("cannot assume")

// Contradiction is the kind of ErrAssumption in which both literals of a variable are assumed.
type Contradiction struct {
	Var  qdimacs.Var
	name string
}

func (c *Contradiction) Error() string {
	return fmt.Sprintf("%v both %s and its negation", ErrAssumption, c.name)
}

// Unwrap returns ErrAssumption.
func (c *Contradiction) Unwrap() error { return ErrAssumption }

// Values maps each assumed variable to its true literal.
type Values map[qdimacs.Var]qdimacs.Lit

// Has reports whether a variable is assumed.
func (v Values) Has(variable qdimacs.Var) bool { return v[variable] != 0 }

// ValuesOf collects assumed literals. Each must be a literal of a gate or of a variable in the
// prefix. If two literals contradict each other, it returns a *Contradiction, and also the values
// in which the later literal holds.
func (p *Problem) ValuesOf(lits []qdimacs.Lit) (Values, error) {
	values := make(Values, len(lits))
	unknown := make(map[qdimacs.Var]bool, len(lits))
	var contradiction error
	for _, l := range lits {
		if values[l.Var()] == -l && contradiction == nil {
			contradiction = &Contradiction{Var: l.Var(), name: Spell(qdimacs.Lit(l.Var()), p.AllNames())}
		}
		values[l.Var()] = l
		unknown[l.Var()] = true
	}
	for _, b := range p.Blocks() {
		for _, v := range b.Vars {
			delete(unknown, v)
		}
	}
	for i := 0; i < len(p.Gates) && len(unknown) > 0; i++ {
		delete(unknown, p.Gates[i].Output)
	}
	for _, l := range lits {
		if unknown[l.Var()] {
			return nil, fmt.Errorf("%w %s: the prefix has no such variable", ErrAssumption, Spell(l, p.Names))
		}
	}
	return values, contradiction
}

// Without returns a prefix without the variables for which gone is true. It merges blocks that
// become adjacent.
func Without(prefix []qdimacs.Block, gone func(qdimacs.Var) bool) []qdimacs.Block {
	var rest qdimacs.Formula
	for _, b := range prefix {
		vars := slices.DeleteFunc(slices.Clone(b.Vars), gone)
		rest.Prefix = append(rest.Prefix, qdimacs.Block{Quantifier: b.Quantifier, Vars: vars})
	}
	return rest.Blocks()
}

// Assume returns the problem in which the literals' variables are replaced by their values. The
// literal of a gate is conjoined to the output instead.
func (p *Problem) Assume(lits []qdimacs.Lit) (*Problem, error) {
	if len(lits) == 0 {
		return p, nil
	}
	values, err := p.ValuesOf(lits)
	if err != nil {
		return nil, err
	}
	if p.IsCircuit() {
		return p.AsGates().assumeInCircuit(values), nil
	}
	isTrue := func(l qdimacs.Lit) bool { return values[l.Var()] == l }
	isFalse := func(l qdimacs.Lit) bool { return values[l.Var()] == -l }
	var m qdimacs.Matrix
	var kept []qdimacs.Lit
	for clause := range p.Matrix.All() {
		if !slices.ContainsFunc(clause, isTrue) {
			kept = append(kept[:0], clause...)
			m.Add(slices.DeleteFunc(kept, isFalse)...)
		}
	}
	return p.WithClauses(m).WithPrefix(Without(p.Blocks(), values.Has)), nil
}

// assumeInCircuit turns the assumed variables into constant gates. It removes the assumed gates
// from values.
//
// A variable that some quantifier gate binds again must stay a variable. If such a variable x is
// assumed true, the output becomes ∃x (output ∧ x).
func (p *Problem) assumeInCircuit(values Values) *Problem {
	boundByGate := map[qdimacs.Var]bool{}
	conjuncts := []qdimacs.Lit{p.Output}
	for _, g := range p.Gates {
		for _, v := range g.Bound {
			boundByGate[v] = true
		}
		if values.Has(g.Output) {
			conjuncts = append(conjuncts, values[g.Output])
			delete(values, g.Output)
		}
	}
	var constants []qcir.Gate
	var boundAtOutput []qdimacs.Var
	for _, v := range slices.Sorted(maps.Keys(values)) {
		switch {
		case boundByGate[v]:
			conjuncts = append(conjuncts, values[v])
			boundAtOutput = append(boundAtOutput, v)
		case values[v] > 0:
			constants = append(constants, qcir.Gate{Output: v, Kind: qcir.And})
		default:
			constants = append(constants, qcir.Gate{Output: v, Kind: qcir.Or})
		}
	}
	q := p.WithPrefix(Without(p.Blocks(), values.Has))
	q.Gates = slices.Concat(constants, p.Gates)
	if len(conjuncts) == 1 {
		return q
	}
	q = q.Extended(func(gate GateMaker, _ *Fresh, _ qdimacs.Lit) qdimacs.Lit {
		all := gate(qcir.And, conjuncts...)
		if len(boundAtOutput) > 0 {
			return gate(qcir.Exists, all)
		}
		return all
	})
	q.Gates[len(q.Gates)-1].Bound = boundAtOutput
	return q
}
