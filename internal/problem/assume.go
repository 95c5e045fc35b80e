package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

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

// Values has the true literal of each assumed variable.
type Values map[qdimacs.Var]qdimacs.Lit

// Has reports whether a variable is assumed.
func (v Values) Has(variable qdimacs.Var) bool { return v[variable] != 0 }

// ValuesOf collects literals, which must be those of gates or of variables in the prefix, and must not contradict each other.
func (p *Problem) ValuesOf(lits []qdimacs.Lit) (Values, error) {
	values := make(Values, len(lits))
	unknown := make(map[qdimacs.Var]bool, len(lits))
	var contradiction error
	for _, l := range lits {
		if values[l.Var()] == -l {
			contradiction = cmp.Or[error](contradiction, &Contradiction{l.Var(), p.Name(l.Var())})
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
	if at := slices.IndexFunc(lits, func(l qdimacs.Lit) bool { return unknown[l.Var()] }); at >= 0 {
		return nil, fmt.Errorf("%w %d: the prefix has no such variable", ErrAssumption, lits[at])
	}
	return values, contradiction
}

// Without returns a prefix less some variables. Blocks that become adjacent are merged.
func Without(prefix []qdimacs.Block, gone func(qdimacs.Var) bool) []qdimacs.Block {
	var rest qdimacs.Formula
	for _, b := range prefix {
		rest.Prefix = append(rest.Prefix, qdimacs.Block{Quantifier: b.Quantifier, Vars: slices.DeleteFunc(slices.Clone(b.Vars), gone)})
	}
	return rest.Blocks()
}

// Assume returns the problem with the literals' variables replaced by their values. An assumed gate must hold
// as the output does.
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
	var m qdimacs.Matrix
	var kept []qdimacs.Lit
	for clause := range p.Matrix.All() {
		if !slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return values[l.Var()] == l }) {
			kept = slices.DeleteFunc(append(kept[:0], clause...), func(l qdimacs.Lit) bool { return values.Has(l.Var()) })
			m.Add(kept...)
		}
	}
	return p.WithClauses(m).WithPrefix(Without(p.Blocks(), values.Has)), nil
}

// assumeInCircuit turns the assumed variables into constant gates. A variable that a quantifier gate binds anew
// must stay a variable, so a new quantifier gate at the output binds it to its value.
func (p *Problem) assumeInCircuit(values Values) *Problem {
	rebound := map[qdimacs.Var]bool{}
	demands := []qdimacs.Lit{p.Output}
	for _, g := range p.Gates {
		for _, v := range g.Bound {
			rebound[v] = true
		}
		if values.Has(g.Output) {
			demands = append(demands, values[g.Output])
			delete(values, g.Output)
		}
	}
	var constants []qcir.Gate
	var bound []qdimacs.Var
	for _, v := range slices.Sorted(maps.Keys(values)) {
		switch l := values[v]; {
		case rebound[v]:
			demands = append(demands, l)
			bound = append(bound, v)
		case l > 0:
			constants = append(constants, qcir.Gate{Output: v, Kind: qcir.And})
		default:
			constants = append(constants, qcir.Gate{Output: v, Kind: qcir.Or})
		}
	}
	q := p.WithPrefix(Without(p.Blocks(), values.Has))
	q.Gates = append(constants, p.Gates...)
	if len(demands) == 1 {
		return q
	}
	q = q.Extended(func(gate GateMaker, _ *Fresh, _ qdimacs.Lit) qdimacs.Lit {
		if len(bound) > 0 {
			return gate(qcir.Exists, gate(qcir.And, demands...))
		}
		return gate(qcir.And, demands...)
	})
	q.Gates[len(q.Gates)-1].Bound = bound
	return q
}

// Literals reads literals of gates or of the prefix by name or number, separated by commas or blanks. A closing 0 may follow.
func (p *Problem) Literals(list string) ([]qdimacs.Lit, error) {
	byName := map[string]qdimacs.Var{}
	for _, b := range p.Blocks() {
		for _, v := range b.Vars {
			byName[p.Name(v)] = v
		}
	}
	for _, g := range p.Gates {
		byName[cmp.Or(g.Name, strconv.Itoa(int(g.Output)))] = g.Output
	}
	var lits []qdimacs.Lit
	words := Words(list)
	for i, word := range words {
		if word == "0" && i == len(words)-1 && byName[word] == 0 {
			break
		}
		name, negated := strings.CutPrefix(word, "-")
		v := cmp.Or(byName[name], byName[strings.TrimPrefix(word, "+")])
		if v == 0 {
			return nil, fmt.Errorf("the prefix has no variable %q", name)
		}
		lits = append(lits, Signed(v, !negated))
	}
	return lits, nil
}

// Words splits a list at its commas and blanks.
func Words(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == '\ufeff' || unicode.IsSpace(r) })
}
