package plain

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"qprep/qcir"
	"qprep/qdimacs"
	"slices"
	"strings"
	"unicode"
)

// ErrAssumption is the cause when literals cannot be assumed.
var ErrAssumption = errors.New("cannot assume")

// Values has the true literal of each assumed variable.
type Values map[qdimacs.Var]qdimacs.Lit

// ValuesOf collects literals, which must not contradict each other and whose variables must be known.
func (f Formula) ValuesOf(lits []qdimacs.Lit, known func(qdimacs.Var) bool) (Values, error) {
	values := make(Values, len(lits))
	for _, l := range lits {
		switch {
		case !known(l.Var()):
			return nil, fmt.Errorf("%w %d: the prefix has no such variable", ErrAssumption, l)
		case values[l.Var()] == -l:
			return nil, fmt.Errorf("%w both %s and its negation", ErrAssumption, f.Name(l.Var()))
		}
		values[l.Var()] = l
	}
	return values, nil
}

// Has reports whether v is assumed.
func (v Values) Has(variable qdimacs.Var) bool { return v[variable] != 0 }

// Without returns a prefix less some variables. Blocks that become adjacent are merged.
func Without(prefix []qdimacs.Block, gone func(qdimacs.Var) bool) []qdimacs.Block {
	var rest qdimacs.Formula
	for _, b := range prefix {
		rest.Prefix = append(rest.Prefix, qdimacs.Block{Quantifier: b.Quantifier, Vars: slices.DeleteFunc(slices.Clone(b.Vars), gone)})
	}
	return rest.Blocks()
}

// Assume returns the formula with the literals' variables replaced by their values.
func (f Formula) Assume(lits []qdimacs.Lit) (Formula, error) {
	if len(lits) == 0 {
		return f, nil
	}
	blocks, bound := f.Blocks(), map[qdimacs.Var]bool{}
	for _, b := range blocks {
		for _, v := range b.Vars {
			bound[v] = true
		}
	}
	values, err := f.ValuesOf(lits, func(v qdimacs.Var) bool { return bound[v] })
	if err != nil {
		return f, err
	}
	prefix := Without(blocks, values.Has)
	if f.Circuit != nil {
		f = f.WithPrefix(prefix)
		f.assumeInCircuit(values)
		return f, nil
	}
	var m qdimacs.Matrix
	var kept []qdimacs.Lit
	for clause := range f.Clauses.Matrix.All() {
		if !slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return values[l.Var()] == l }) {
			kept = slices.DeleteFunc(append(kept[:0], clause...), func(l qdimacs.Lit) bool { return values.Has(l.Var()) })
			m.Add(kept...)
		}
	}
	return f.withMatrix(m).WithPrefix(prefix), nil
}

// assumeInCircuit makes the variables constant gates. One that a quantifier gate binds anew must
// stay a variable, and is bound to its value at the output.
func (f Formula) assumeInCircuit(values Values) {
	c, rebound := f.Circuit, f.Inner()
	var constants []qcir.Gate
	var units [][]qdimacs.Lit
	var bound []qdimacs.Var
	for _, v := range slices.Sorted(maps.Keys(values)) {
		switch l := values[v]; {
		case rebound[v]:
			units, bound = append(units, []qdimacs.Lit{l}), append(bound, v)
		case l > 0:
			constants = append(constants, qcir.Gate{Output: v, Kind: qcir.And})
		default:
			constants = append(constants, qcir.Gate{Output: v, Kind: qcir.Or})
		}
	}
	c.Gates = append(constants, c.Gates...)
	if len(bound) > 0 {
		*c = *f.And(units).Circuit
		g := qcir.Gate{Output: f.Unused()(), Kind: qcir.Exists, Bound: bound, Inputs: []qdimacs.Lit{c.Output}}
		c.Gates, c.Output = append(c.Gates, g), qdimacs.Lit(g.Output)
	}
}

// Literals reads literals by name or number, separated by commas or blanks. A closing 0 may follow.
func (f Formula) Literals(list string) ([]qdimacs.Lit, error) {
	byName := f.ByName()
	var lits []qdimacs.Lit
	words := strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == '\ufeff' || unicode.IsSpace(r) })
	for i, word := range words {
		if word == "0" && i == len(words)-1 && byName[word] == 0 {
			break
		}
		name, negated := strings.CutPrefix(word, "-")
		l := qdimacs.Lit(cmp.Or(byName[name], byName[strings.TrimPrefix(word, "+")]))
		if l == 0 {
			return nil, fmt.Errorf("the prefix has no variable %q", name)
		}
		if negated {
			l = -l
		}
		lits = append(lits, l)
	}
	return lits, nil
}

// ByName returns the variables of the prefix by their names.
func (f Formula) ByName() map[string]qdimacs.Var {
	byName := map[string]qdimacs.Var{}
	for _, b := range f.Blocks() {
		for _, v := range b.Vars {
			byName[f.Name(v)] = v
		}
	}
	return byName
}
