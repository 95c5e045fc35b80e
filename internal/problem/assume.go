package problem

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// ErrAssumption is wrapped in the error for assumptions that contradict each other, or that mention
// an unknown variable.
var ErrAssumption = errors.New("cannot assume")

// Contradiction is the error for assuming both x and ¬x. It wraps ErrAssumption.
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

// ValuesOf converts assumed literals into Values. Each literal must belong to a gate or to a
// variable of the prefix. If lits contains both x and ¬x, the error is a *Contradiction. The Values
// are then still returned, and contain whichever of x and ¬x comes last in lits.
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

// Without returns a copy of the prefix that omits each variable v for which gone(v) is true. Blocks
// with the same quantifier are merged if they become adjacent.
func Without(prefix []qdimacs.Block, gone func(qdimacs.Var) bool) []qdimacs.Block {
	var rest qdimacs.Formula
	for _, b := range prefix {
		vars := slices.DeleteFunc(slices.Clone(b.Vars), gone)
		rest.Prefix = append(rest.Prefix, qdimacs.Block{Quantifier: b.Quantifier, Vars: vars})
	}
	return rest.Blocks()
}

// Assume returns the problem under the assumptions in lits. An assumed variable is replaced by its
// value. An assumed gate literal is conjoined with the circuit's output.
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

// assumeInCircuit implements Assume for a circuit. Each assumed variable becomes a constant gate.
// Each assumed gate literal is conjoined with the output, and is deleted from `values`.
//
// A variable x that a quantifier gate also binds cannot become a gate. If such an x is assumed
// true, the output becomes ∃x (output ∧ x).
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
