package combination

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"qprep/qdimacs"
	"qprep/solve"
	"qprep/test/combination/referee"
)

// The referee's time is exponential in these sizes, so a machine's formula does not grow beyond them.
const (
	maxVariables      = 10
	maxDQBFUniversals = 3
)

// machine calls an incremental solver, and makes the same changes to a formula of the referee.
type machine struct {
	ctx    context.Context
	seen   tally
	solver *solve.Solver
	folder string
	model
	// scopes has the model at each open Push.
	scopes []model
	// gateLiterals maps the referee's number of each added gate to the solver's literal.
	gateLiterals map[int]qdimacs.Lit
	// numbers has the number of each variable that was added by name.
	numbers map[string]int
	// omitsDefined is true if a strategy may lack the functions of defined variables.
	omitsDefined bool
	// gatesAdded counts the gates of the referee, including those that were popped.
	gatesAdded int
	// listing is an unfinished listing of moves, or nil.
	listing *listing
}

// model is the state that Pop restores. Its slices are never changed in place.
type model struct {
	f referee.Formula
	// blockEnds has the end in the prefix of each of the solver's blocks, from the free variables on.
	blockEnds []int
	// universal tells for each block whether it is universal.
	universal []bool
	// gates lists the added gates that may be read.
	gates []int
	// words lists the words that may be read.
	words []modelWord
	// names maps the index of a clause to its name, if the clause is a named requirement.
	names map[int]string
}

// firstAddedGate is the referee's number for the first added gate. No variable reaches it.
const firstAddedGate = 150

// solverMethods has an action for each method of solve.Solver.
var solverMethods = map[string]func(*machine, *rapid.T){
	"AddBlock":        (*machine).addBlock,
	"AddVariables":    (*machine).addVariables,
	"Exists":          func(m *machine, t *rapid.T) { m.declare(t, false, m.solver.Exists) },
	"ForAll":          func(m *machine, t *rapid.T) { m.declare(t, true, m.solver.ForAll) },
	"Depending":       (*machine).depending,
	"AddClause":       (*machine).addClause,
	"AddGate":         (*machine).addGate,
	"AtLeast":         (*machine).atLeast,
	"Require":         (*machine).require,
	"Push":            (*machine).push,
	"Pop":             (*machine).pop,
	"Close":           func(m *machine, _ *rapid.T) { m.solver.Close() },
	"Solve":           (*machine).solve,
	"Moves":           (*machine).moves,
	"Optimize":        (*machine).optimize,
	"Explain":         (*machine).explain,
	"Strategy":        (*machine).strategy,
	"Simplify":        (*machine).simplify,
	"ExistsWord":      func(m *machine, t *rapid.T) { m.declareWord(t, false, m.solver.ExistsWord) },
	"ForAllWord":      func(m *machine, t *rapid.T) { m.declareWord(t, true, m.solver.ForAllWord) },
	"DependingWord":   (*machine).dependingWord,
	"WordOf":          (*machine).wordOf,
	"Apply":           (*machine).apply,
	"Predicate":       (*machine).predicate,
	"Bits":            (*machine).bits,
	"Value":           (*machine).value,
	"Implies":         (*machine).implies,
	"AtLeastWeighted": (*machine).atLeastWeighted,
	"Counterexample":  (*machine).counterexample,
	"WriteFile":       (*machine).writeFile,
	"Eliminate":       (*machine).eliminate,
}

// exemptMethods has the reason why a method of solve.Solver has no action.
var exemptMethods = map[string]string{
	"Prefix":       "checkPrefix calls it after each action",
	"Has":          "checkPrefix calls it after each action",
	"Name":         "checkPrefix calls it after each action",
	"Lookup":       "checkPrefix calls it after each action",
	"CheckLiteral": "checkPrefix calls it after each action",
	"LookupWord":   "declareWord calls it",
	"Constant":     "drawWord calls it",
	"Holds":        "value calls it",
	"Terms":        "bits calls it",
	"Empty":        "it reads no formula and no option",
}

func TestEveryMethodIsCalledOrExempt(t *testing.T) {
	solver := reflect.TypeFor[*solve.Solver]()
	for i := range solver.NumMethod() {
		name := solver.Method(i).Name
		if solverMethods[name] == nil && exemptMethods[name] == "" {
			t.Errorf("Solver.%s needs a row in solverMethods", name)
		}
	}
}

func TestIncrementalSolver(t *testing.T) {
	folder := t.TempDir()
	cases := smallCases.Filter(func(c libraryCase) bool { return !c.input.HasQuantifierGates() })
	expected := []string{
		"failed assumptions", "resumed listing", "optimum", "explanation", "strategy",
		"comparison of words", "counterexample", "proper condition",
	}
	explore(t, expected, func(ctx context.Context, t *rapid.T, seen tally) {
		c := cases.Draw(t, "case")
		m := &machine{ctx: ctx, seen: seen, folder: folder}
		m.start(t, c)
		defer m.solver.Close()
		actions := map[string]func(*rapid.T){"": m.checkPrefix}
		for name, action := range solverMethods {
			actions[name] = func(t *rapid.T) { action(m, t) }
		}
		// Rapid favours the first names in alphabetical order. These make the usual calls more frequent.
		actions["A clause"] = m.addClause
		actions["A listing"] = m.moves
		actions["A query"] = m.solve
		actions["A comparison"] = m.predicate
		t.Repeat(actions)
		m.solve(t)
	})
}

func (m *machine) start(t *rapid.T, c libraryCase) {
	options := withoutEvidence(c.options)
	options.Preprocess.Assume = nil
	first := c.input.forLibrary(t)
	var err error
	switch {
	case first.circuit != nil:
		m.solver, err = solve.NewCircuitSolver(first.circuit, options)
	case first.dqbf != nil:
		m.solver, err = solve.NewDQBFSolver(first.dqbf, options)
	default:
		m.solver, err = solve.NewSolver(first.clauses, options)
	}
	must(t, err)
	m.gateLiterals = map[int]qdimacs.Lit{}
	m.numbers = map[string]int{}
	m.omitsDefined = options.OmitDefined
	m.f = *c.input.Formula
	m.f.Prefix = nil
	m.blockEnds = []int{0}
	m.universal = []bool{false}
	// AddVariables counts the solver's blocks, which for a DQBF may be in another order than the text's.
	for _, b := range m.solver.Prefix() {
		m.openBlock(b.Quantifier == qdimacs.ForAll)
		for _, number := range b.Vars {
			v := c.input.Prefix[slices.Index(c.input.Variables(), int(number))]
			if c.input.DQBF && !v.Universal && !v.Restricted {
				// The variable must not come to depend on a universal that is added later.
				v.Restricted = true
				v.DependsOn = m.f.Owned(true)
			}
			m.insert(len(m.blockEnds)-1, v)
		}
	}
	if m.f.Truth() != c.input.Truth() {
		t.Fatalf("wrong prefix: %v", m.solver.Prefix())
	}
}

// draw draws the arguments of a call, which rapid prints if the case fails.
func draw[T any](t *rapid.T, label string, arguments func(dice) T) T {
	return drawn(func(d dice) T {
		// A generator must make at least one draw.
		d.below(1)
		return arguments(d)
	}).Draw(t, label)
}

// lits returns the solver's literals for those of the referee.
func (m *machine) lits(literals []int) []qdimacs.Lit {
	lits := toLits(literals)
	for i, l := range literals {
		if gate, added := m.gateLiterals[referee.Var(l)]; added {
			lits[i] = gate * qdimacs.Lit(l/referee.Var(l))
		}
	}
	return lits
}

// signals lists the variables and gates that a clause or a gate may read.
func (m *machine) signals() []int { return append(m.f.Variables(), m.gates...) }

func (m *machine) checkPrefix(t *rapid.T) {
	var declared referee.Formula
	declareBlocks(&declared, m.solver.Prefix(), nil)
	for _, universal := range []bool{false, true} {
		variables := slices.Sorted(slices.Values(declared.Owned(universal)))
		if !slices.Equal(variables, slices.Sorted(slices.Values(m.f.Owned(universal)))) {
			t.Fatalf("wrong prefix: %v instead of %v", m.solver.Prefix(), m.f.Prefix)
		}
	}
	for _, v := range toVars(m.f.Variables()) {
		found, err := m.solver.Lookup(m.solver.Name(v))
		must(t, errors.Join(err, m.solver.CheckLiteral(qdimacs.Lit(v))))
		if found != v || !m.solver.Has(v) {
			t.Fatalf("lost variable: %d", v)
		}
	}
}
