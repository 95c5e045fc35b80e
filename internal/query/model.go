package query

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"qprep/internal/base/flat"
	"qprep/internal/base/tuning"
	"qprep/internal/problem"
	"qprep/internal/word"
	"qprep/qcir"
	"qprep/qdimacs"
)

// FirstGate is the number of the first gate that is added to a solver. Later gates get descending
// numbers, so they stay far from the small numbers that callers choose for variables. Gate numbers
// are never reused.
const FirstGate qdimacs.Var = 1<<31 - 1<<24

// model holds a solver's names, added gates and named requirements.
type model struct {
	// names has the name of each variable that is not called by its number.
	names map[qdimacs.Var]string
	// numbers maps each name to its variable, and so is the inverse of `names`. It also has the
	// named gates of the formula that the solver started with.
	numbers map[string]qdimacs.Var
	// largest is the largest number that any variable has ever had in this solver. The gates of the
	// initial formula count too, but added gates do not.
	largest qdimacs.Var
	// gates has the added gates, in the order of addition and so by descending number.
	gates []qcir.Gate
	// nextGate is the number of the next added gate.
	nextGate qdimacs.Var
	// requirements maps the name of each added requirement to its index in Solver.clauses.
	requirements map[string]int
	// requirementNames lists the keys of `requirements`, in the order in which they were added.
	requirementNames []string
	// givenRequirements has the names of the requirements in the formula that the solver started
	// with.
	givenRequirements map[string]bool
}

func newModel(p *problem.Problem) model {
	m := model{
		names:        maps.Collect(maps.All(p.Names)),
		numbers:      map[string]qdimacs.Var{},
		nextGate:     FirstGate,
		requirements: map[string]int{},
	}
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

// wasGate reports whether the number v was ever given to a gate that was added to the solver, even
// if Pop has since removed that gate.
func (m *model) wasGate(v qdimacs.Var) bool { return v > m.nextGate && v <= FirstGate }

// gateAt returns the index in m.gates of the gate with the number v. It returns -1 if there is no
// such gate.
func (m *model) gateAt(v qdimacs.Var) int {
	if !m.wasGate(v) {
		return -1
	}
	// Gate numbers count down from FirstGate, so the index is FirstGate - v unless Pop has removed
	// earlier gates. If that guess is wrong, a binary search follows.
	if at := int(FirstGate - v); at < len(m.gates) && m.gates[at].Output == v {
		return at
	}
	descending := func(g qcir.Gate, v qdimacs.Var) int { return cmp.Compare(v, g.Output) }
	if at, found := slices.BinarySearchFunc(m.gates, v, descending); found {
		return at
	}
	return -1
}

// NextGate returns the number that the next gate will get.
func (s *Solver) NextGate() qdimacs.Var { return s.nextGate }

// Name returns the name of a variable.
func (s *Solver) Name(v qdimacs.Var) string { return problem.Spell(qdimacs.Lit(v), s.names) }

// Lookup returns the variable, or the gate of the solver's initial formula, that has this name. A
// variable without a name is found by its number in decimal.
func (s *Solver) Lookup(name string) (qdimacs.Var, error) {
	if v, named := s.numbers[name]; named {
		return v, nil
	}
	number, err := strconv.ParseInt(name, 10, 32)
	v := qdimacs.Var(number)
	if err != nil || !s.Has(v) || s.names[v] != "" {
		return 0, fmt.Errorf("the prefix has no variable %q", name)
	}
	return v, nil
}

// Declare adds variables with the given names at the innermost end of the prefix, and returns their
// numbers. They are numbered consecutively after the largest number so far. If `on` is not nil, the
// variables must be existential, and `on` is their dependency set.
func (s *Solver) Declare(q qdimacs.Quantifier, names []string, on []qdimacs.Var) ([]qdimacs.Var, error) {
	if on != nil && q != qdimacs.Exists {
		return nil, errors.New("only an existential variable has a dependency set")
	}
	var vars []qdimacs.Var
	largest := s.largest
	err := s.Atomically(func() error {
		if last := len(s.blocks) - 1; last == 0 || s.blocks[last].Quantifier != q {
			if err := s.AddBlock(q); err != nil {
				return err
			}
		}
		for _, name := range names {
			v := s.largest + 1
			if err := s.declare(name, v, on); err != nil {
				return err
			}
			vars = append(vars, v)
		}
		return nil
	})
	if err != nil {
		s.largest = largest
		return nil, err
	}
	return vars, nil
}

// declare adds one named variable to the innermost block.
func (s *Solver) declare(name string, v qdimacs.Var, on []qdimacs.Var) (err error) {
	if err := s.checkNewName(name); err != nil {
		return err
	}
	if on != nil {
		err = s.AddDependent(v, on...)
	} else {
		err = s.AddVariables(len(s.blocks)-1, v)
	}
	if err != nil {
		return err
	}
	s.names[v] = name
	s.numbers[name] = v
	return nil
}

func (s *Solver) checkNewName(name string) error {
	if err := qcir.CheckName(name); err != nil {
		return err
	}
	if _, taken := s.numbers[name]; taken || s.isWordName(name) {
		return fmt.Errorf("the name %q is in use already", name)
	}
	if strings.Trim(name, "+0123456789") == "" {
		return fmt.Errorf("%q cannot be a name: it is a number", name)
	}
	return nil
}

// isKnown reports whether a number belongs to a variable or a gate of the current formula.
func (s *Solver) isKnown(v qdimacs.Var) bool {
	if s.wasGate(v) {
		return s.gateAt(v) >= 0
	}
	return s.Has(v) || s.inner[v]
}

// IsGate reports whether a number belongs to a gate of the current formula.
func (s *Solver) IsGate(v qdimacs.Var) bool { return !s.Has(v) && s.isKnown(v) }

// checkKnown returns an error if one of the literals belongs to no variable or gate.
func (s *Solver) checkKnown(lits ...qdimacs.Lit) error {
	for _, l := range lits {
		if !s.isKnown(l.Var()) {
			return fmt.Errorf(
				"%d is no literal of a variable or a gate; it was never added, or was popped", l)
		}
	}
	return nil
}

// AddGate adds a gate, and returns its literal. The literal may be used in clauses, gates,
// requirements and assumptions.
func (s *Solver) AddGate(kind qcir.Kind, inputs ...qdimacs.Lit) (qdimacs.Lit, error) {
	takesAnyInputs := kind == qcir.And || kind == qcir.Or || kind == qcir.Xor
	isIte := kind == qcir.Ite && len(inputs) == 3
	if !takesAnyInputs && !isIte {
		return 0, fmt.Errorf(
			"a gate is and, or, xor, or ite with three inputs; this is %q with %d", kind, len(inputs))
	}
	if s.Has(s.nextGate) || s.inner[s.nextGate] {
		return 0, fmt.Errorf("the next gate would get the number %d, which a variable has", s.nextGate)
	}
	if err := s.checkKnown(inputs...); err != nil {
		return 0, err
	}
	gate := qcir.Gate{Output: s.nextGate, Kind: kind, Inputs: slices.Clone(inputs)}
	s.gates = append(flat.Reserve(s.gates, 1), gate)
	s.nextGate--
	return qdimacs.Lit(gate.Output), nil
}

// AtLeast adds a counting circuit, and returns a literal that is true if at least k of lits are.
func (s *Solver) AtLeast(k int, lits ...qdimacs.Lit) (counted qdimacs.Lit, err error) {
	if err := s.checkKnown(lits...); err != nil {
		return 0, err
	}
	err = s.Atomically(func() (firstFailure error) {
		addGate := func(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit {
			l, err := s.AddGate(kind, inputs...)
			if firstFailure == nil {
				firstFailure = err
			}
			return l
		}
		counted = problem.GateMaker(addGate).AtLeast(k, lits)
		return firstFailure
	})
	return counted, err
}

// AtLeastWeighted returns a literal that is true if the weights of the true literals add up to at
// least k. Weights may have any sign. Small weights are counted in unary, and large ones in binary.
func (s *Solver) AtLeastWeighted(k int64, terms ...problem.Term) (qdimacs.Lit, error) {
	var positive []problem.Term
	// The weighted sum of the true literals always lies in the range [least, least+span].
	var least, span int64
	for _, t := range terms {
		if err := s.checkKnown(t.Lit); err != nil {
			return 0, err
		}
		room := mostTotalWeight - span
		if t.Weight > room || t.Weight < -room {
			return 0, errors.New("the weights add up to more than 2^62 in magnitude")
		}
		if t.Weight < 0 {
			least += t.Weight
			t = problem.Term{Lit: -t.Lit, Weight: -t.Weight}
		}
		span += t.Weight
		positive = append(positive, t)
	}
	switch {
	case k <= least:
		return s.AddGate(qcir.And)
	case k > least+span:
		return s.AddGate(qcir.Or)
	case span > max(tuning.MaxUnarySum, int64(len(terms))):
		return s.atLeastInBinary(k-least, positive, bits.Len64(uint64(span)))
	}
	var units []qdimacs.Lit
	for _, t := range positive {
		units = append(units, slices.Repeat([]qdimacs.Lit{t.Lit}, int(t.Weight))...)
	}
	return s.AtLeast(int(k-least), units...)
}

// atLeastInBinary implements AtLeastWeighted with binary adders. The weights must not be negative,
// and their sum must be less than 2^width.
func (s *Solver) atLeastInBinary(k int64, terms []problem.Term, width int) (qdimacs.Lit, error) {
	store := s.words.store
	summands := make([]word.Term, len(terms))
	for i, t := range terms {
		summands[i] = store.Ite(s.termOf(t.Lit), store.Int(t.Weight, width), store.Int(0, width))
	}
	return s.literalOf(store.LessOrEqual(store.Int(k, width), store.Add(summands...)))
}

// Require adds the constraint that l is true. If name is not empty, Explain can report the
// requirement under that name.
func (s *Solver) Require(l qdimacs.Lit, name string) error {
	if _, taken := s.requirements[name]; taken || s.givenRequirements[name] || !isPlainText(name) {
		return fmt.Errorf("the name %q is another requirement's, or not plain text", name)
	}
	if err := s.checkKnown(l); err != nil {
		return err
	}
	if name != "" {
		s.requirements[name] = len(s.clauses)
		s.requirementNames = append(s.requirementNames, name)
	}
	s.clauses = append(s.clauses, []qdimacs.Lit{l})
	s.version++
	return nil
}
