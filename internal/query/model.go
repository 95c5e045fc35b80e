package query

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"qprep/internal/base/flat"
	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// FirstGate is the number of the first gate that is added to a solver. Later ones count down from it, far from the
// numbers that callers choose for variables, and no number is given twice.
const FirstGate qdimacs.Var = 1<<31 - 1<<24

// model is what a solver has by name or as gates.
type model struct {
	// names has the variables whose name is not their number, and numbers these and the named gates of the first formula.
	names   map[qdimacs.Var]string
	numbers map[string]qdimacs.Var
	// largest is the largest number that a variable, or a gate of the first formula, has had.
	largest qdimacs.Var
	gates   []qcir.Gate
	// nextGate is the number of the next gate.
	nextGate qdimacs.Var
	// requirements has the place among the clauses of each named one.
	requirements map[string]int
	// givenRequirements has the names of the requirements that the first formula came with.
	givenRequirements map[string]bool
}

func newModel(p *problem.Problem) model {
	m := model{names: maps.Collect(maps.All(p.Names)), numbers: map[string]qdimacs.Var{}, nextGate: FirstGate, requirements: map[string]int{}}
	for v, name := range p.AllNames() {
		m.numbers[name] = v
	}
	for _, g := range p.Gates {
		m.largest = slices.Max(append([]qdimacs.Var{m.largest, g.Output}, g.Bound...))
	}
	named, _ := conjunctsOf(p)
	m.givenRequirements = make(map[string]bool, len(named))
	for _, r := range named {
		m.givenRequirements[r.name] = true
	}
	return m
}

// isPlainText reports whether a name is free of control characters.
func isPlainText(name string) bool { return !strings.ContainsFunc(name, unicode.IsControl) }

// wasGate reports whether an added gate has had a number.
func (m *model) wasGate(v qdimacs.Var) bool { return v > m.nextGate && v <= FirstGate }

// gateAt returns the place of an added gate, or -1.
func (m *model) gateAt(v qdimacs.Var) int {
	if at, found := slices.BinarySearchFunc(m.gates, v, func(g qcir.Gate, v qdimacs.Var) int { return cmp.Compare(v, g.Output) }); found {
		return at
	}
	return -1
}

// NextGate returns the number that the next gate will get.
func (s *Solver) NextGate() qdimacs.Var { return s.nextGate }

// Name returns the name of a variable.
func (s *Solver) Name(v qdimacs.Var) string { return problem.Spell(qdimacs.Lit(v), s.names) }

// Lookup returns the variable of a name or a number in decimal, or a named gate of the first formula.
func (s *Solver) Lookup(name string) (qdimacs.Var, error) {
	v, named := s.numbers[name]
	if number, err := strconv.ParseInt(name, 10, 32); !named && err == nil && s.names[qdimacs.Var(number)] == "" && s.Has(qdimacs.Var(number)) {
		return qdimacs.Var(number), nil
	}
	if !named {
		return 0, fmt.Errorf("the prefix has no variable %q", name)
	}
	return v, nil
}

// Declare adds named variables inside all others, and returns their numbers, which follow the largest so far. If on is
// not nil, they are existentials that depend on just those universals.
func (s *Solver) Declare(q qdimacs.Quantifier, names []string, on []qdimacs.Var) (vars []qdimacs.Var, err error) {
	if on != nil && q != qdimacs.Exists {
		return nil, errors.New("only an existential variable has a dependency set")
	}
	largest := s.largest
	err = s.Atomically(func() error {
		if last := len(s.blocks) - 1; last == 0 || s.blocks[last].Quantifier != q {
			err = s.AddBlock(q)
		}
		for i := 0; i < len(names) && err == nil; i++ {
			vars = append(vars, s.largest+1)
			err = s.declare(names[i], s.largest+1, on)
		}
		return err
	})
	if err != nil {
		s.largest = largest
		vars = nil
	}
	return vars, err
}

func (s *Solver) declare(name string, v qdimacs.Var, on []qdimacs.Var) error {
	_, taken := s.numbers[name]
	err := qcir.CheckName(name)
	switch {
	case err != nil:
	case taken:
		err = fmt.Errorf("the name %q is in use already", name)
	case strings.Trim(name, "+0123456789") == "":
		err = fmt.Errorf("%q cannot be a name: it is a number", name)
	case on != nil:
		err = s.AddDependent(v, on...)
	default:
		err = s.AddVariables(len(s.blocks)-1, v)
	}
	if err == nil {
		s.names[v] = name
		s.numbers[name] = v
	}
	return err
}

// checkKnown reports a literal that is neither a variable's nor a gate's.
func (s *Solver) checkKnown(lits ...qdimacs.Lit) error {
	for _, l := range lits {
		if v := l.Var(); s.wasGate(v) && s.gateAt(v) < 0 || !s.wasGate(v) && !s.Has(v) && !s.inner[v] {
			return fmt.Errorf("%d is no literal of a variable or a gate; it was never added, or was popped", l)
		}
	}
	return nil
}

// AddGate adds a gate, and returns its literal. That may stand in clauses, gates, requirements and assumptions.
func (s *Solver) AddGate(kind qcir.Kind, inputs ...qdimacs.Lit) (qdimacs.Lit, error) {
	if kind != qcir.And && kind != qcir.Or && kind != qcir.Xor && (kind != qcir.Ite || len(inputs) != 3) {
		return 0, fmt.Errorf("a gate is and, or, xor, or ite with three inputs; this is %q with %d", kind, len(inputs))
	}
	if s.Has(s.nextGate) || s.inner[s.nextGate] {
		return 0, fmt.Errorf("the next gate would get the number %d, which a variable has", s.nextGate)
	}
	if err := s.checkKnown(inputs...); err != nil {
		return 0, err
	}
	s.gates = append(flat.Reserve(s.gates, 1), qcir.Gate{Output: s.nextGate, Kind: kind, Inputs: slices.Clone(inputs)})
	s.nextGate--
	return qdimacs.Lit(s.nextGate + 1), nil
}

// AtLeast adds the gates that count, and returns the literal that is true if at least k of the given ones are.
func (s *Solver) AtLeast(k int, lits ...qdimacs.Lit) (counted qdimacs.Lit, err error) {
	err = s.Atomically(func() error {
		err = s.checkKnown(lits...)
		counted = problem.GateMaker(func(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit {
			l, failure := s.AddGate(kind, inputs...)
			err = cmp.Or(err, failure)
			return l
		}).AtLeast(k, lits)
		return err
	})
	return counted, err
}

// Require demands a literal. Explain can report a requirement that has a name.
func (s *Solver) Require(l qdimacs.Lit, name string) error {
	if _, taken := s.requirements[name]; taken || s.givenRequirements[name] || !isPlainText(name) {
		return fmt.Errorf("the name %q is another requirement's, or not plain text", name)
	}
	if err := s.checkKnown(l); err != nil {
		return err
	}
	if name != "" {
		s.requirements[name] = len(s.clauses)
	}
	s.clauses = append(s.clauses, []qdimacs.Lit{l})
	s.version++
	return nil
}

// Problem returns the formula as it is now, with some further literals demanded.
func (s *Solver) Problem(demands ...qdimacs.Lit) *problem.Problem {
	clauses := slices.Clip(s.clauses)
	for i := range demands {
		clauses = append(clauses, demands[i:i+1])
	}
	return s.problemWith(clauses, s.requirements, nil)
}

// problemWith returns the first formula under the prefix of now, with the added gates and with these clauses, some of
// which have names. The added gates get ordinary numbers. If conjuncts is not nil, their conjunction replaces the
// output of the first formula.
func (s *Solver) problemWith(clauses [][]qdimacs.Lit, named map[string]int, conjuncts []qdimacs.Lit) *problem.Problem {
	p := *s.given
	p.Prefix, p.Depends, p.Names = s.Declared().Prefix, s.Declared().Depends, maps.Clone(s.names)
	if len(s.gates)+len(s.names) == 0 && !p.IsCircuit() {
		if len(clauses) == 0 {
			return &p
		}
		var m qdimacs.Matrix
		for _, clause := range slices.Concat(slices.Collect(p.Matrix.All()), clauses) {
			m.Add(clause...)
		}
		return p.WithClauses(m)
	}
	gateNames := map[qdimacs.Var]string{}
	q := p.Extended(func(gate problem.GateMaker, _ *problem.Fresh, output qdimacs.Lit) qdimacs.Lit {
		image := make([]qdimacs.Lit, len(s.gates))
		demands := make([]qdimacs.Lit, len(clauses), len(clauses)+1)
		var inputs []qdimacs.Lit
		renumbered := func(lits []qdimacs.Lit) []qdimacs.Lit {
			inputs = append(inputs[:0], lits...)
			for i, l := range lits {
				if s.wasGate(l.Var()) {
					inputs[i] = image[s.gateAt(l.Var())] * (l / qdimacs.Lit(l.Var()))
				}
			}
			return inputs
		}
		for i, g := range s.gates {
			image[i] = gate(g.Kind, renumbered(g.Inputs)...)
		}
		for i, clause := range clauses {
			demands[i] = gate(qcir.Or, renumbered(clause)...)
		}
		for name, i := range named {
			gateNames[demands[i].Var()] = gateNameFor(name, s.numbers)
		}
		if conjuncts != nil {
			output = gate(qcir.And, conjuncts...)
		}
		if len(demands) == 0 {
			return output
		}
		return gate(qcir.And, append(demands, output)...)
	})
	for i := len(p.Gates); i < len(q.Gates) && len(gateNames) > 0; i++ {
		q.Gates[i].Name = gateNames[q.Gates[i].Output]
	}
	return q
}
