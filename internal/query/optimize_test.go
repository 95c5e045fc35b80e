package query

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qcir"
	"qprep/qdimacs"
)

// The variables of a coveringGame: the mover's first move, the opponent's move, and one last variable
// of the mover.
const (
	moveVariables = 11
	gameVariables = moveVariables + 3
)

// coveringGame is a random game with an objective. The mover must satisfy clauses that mostly ask for
// true variables, so that an optimum needs many cores.
type coveringGame struct {
	solver    *Solver
	clauses   [][]qdimacs.Lit
	gates     map[qdimacs.Var]qcir.Gate
	objective Objective
	assumed   []qdimacs.Lit
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newCoveringGame(t *testing.T, seed uint64) *coveringGame {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 7))
	literal := func(count, negativeOneIn int) qdimacs.Lit {
		return problem.Signed(qdimacs.Var(1+random.IntN(count)), random.IntN(negativeOneIn) > 0)
	}
	g := &coveringGame{gates: map[qdimacs.Var]qcir.Gate{}}
	for range 5 + random.IntN(30) {
		clause := []qdimacs.Lit{literal(moveVariables, 8), literal(moveVariables, 8)}
		for range random.IntN(3) {
			clause = append(clause, literal(gameVariables, 3))
		}
		g.clauses = append(g.clauses, clause)
	}
	engines := []driver.Engine{driver.Auto, driver.Search, driver.Expansion, driver.Instantiation}
	options := driver.Options{NoPreprocess: seed%5 > 0, Engine: engines[random.IntN(4)]}
	options.Threads = 1
	solver, err := NewSolver(g.problem(random.IntN(2) == 0), options)
	noError(t, err)
	g.solver = solver
	if random.IntN(3) == 0 {
		g.assumed = []qdimacs.Lit{literal(moveVariables, 2)}
	}
	g.drawObjective(t, random)
	return g
}

func (g *coveringGame) problem(universalMover bool) *problem.Problem {
	mover := qdimacs.Exists
	opponent := qdimacs.ForAll
	if universalMover {
		mover, opponent = opponent, mover
	}
	var vars []qdimacs.Var
	for v := range qdimacs.Var(gameVariables) {
		vars = append(vars, v+1)
	}
	f := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: mover, Vars: vars[:moveVariables]},
		{Quantifier: opponent, Vars: vars[moveVariables : gameVariables-1]},
		{Quantifier: mover, Vars: vars[gameVariables-1:]},
	}}
	for _, clause := range g.clauses {
		f.Matrix.Add(clause...)
	}
	if !universalMover {
		return problem.OfClauses(f)
	}
	negate := func(_ problem.GateMaker, _ *problem.Fresh, output qdimacs.Lit) qdimacs.Lit { return -output }
	return problem.OfClauses(f).Extended(negate)
}

// drawObjective gives each variable of the move a weight, and adds some gates.
func (g *coveringGame) drawObjective(t *testing.T, random *rand.Rand) {
	t.Helper()
	var lits []qdimacs.Lit
	for l := range qdimacs.Lit(moveVariables) {
		lits = append(lits, l+1)
	}
	for range random.IntN(3) * 3 {
		kind := []qcir.Kind{qcir.And, qcir.Or, qcir.Xor, qcir.Ite}[random.IntN(4)]
		inputs := make([]qdimacs.Lit, 3)
		for i := range inputs {
			inputs[i] = problem.Signed(lits[random.IntN(len(lits))].Var(), random.IntN(2) == 0)
		}
		if kind != qcir.Ite {
			inputs = inputs[:random.IntN(4)]
		}
		l, err := g.solver.AddGate(kind, inputs...)
		noError(t, err)
		g.gates[l.Var()] = qcir.Gate{Kind: kind, Inputs: inputs}
		lits = append(lits, l)
	}
	heaviest := []int64{1, 4, 1000, 1 << 55}[random.IntN(4)]
	g.objective.Maximize = random.IntN(2) == 0
	for _, l := range lits {
		weight := 1 + random.Int64N(heaviest)
		if random.IntN(8) == 0 {
			weight = 1 - weight
		}
		// A term that is to be maximised rewards the false variable.
		if g.objective.Maximize {
			l = -l
		}
		g.objective.Terms = append(g.objective.Terms, problem.Term{Lit: l, Weight: weight})
	}
}

// holds evaluates a literal. Bit i of values is the variable i+1.
func (g *coveringGame) holds(values int, l qdimacs.Lit) bool {
	if gate, isGate := g.gates[l.Var()]; isGate {
		inputHolds := func(input qdimacs.Lit) bool { return g.holds(values, input) }
		return problem.Evaluate(gate, inputHolds) == (l > 0)
	}
	return (values>>(l.Var()-1)&1 == 1) == (l > 0)
}

func (g *coveringGame) satisfies(values int) bool {
	for _, clause := range g.clauses {
		if !slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return g.holds(values, l) }) {
			return false
		}
	}
	return true
}

func (g *coveringGame) wins(move int) bool {
	for answer := range 4 {
		values := move | answer<<moveVariables
		if !g.satisfies(values) && !g.satisfies(values|1<<(gameVariables-1)) {
			return false
		}
	}
	return len(g.assumed) == 0 || g.holds(move, g.assumed[0])
}

func (g *coveringGame) value(move int) (value int64) {
	for _, term := range g.objective.Terms {
		if g.holds(move, term.Lit) {
			value += term.Weight
		}
	}
	return value
}

func (g *coveringGame) isBetter(a, b int64) bool { return a != b && (a > b) == g.objective.Maximize }

// enumerate returns the optimum, if some move wins.
func (g *coveringGame) enumerate() (best int64, found bool) {
	for move := range 1 << moveVariables {
		if g.wins(move) && (!found || g.isBetter(g.value(move), best)) {
			best = g.value(move)
			found = true
		}
	}
	return best, found
}

func (g *coveringGame) bitsOf(move []qdimacs.Lit) (bits int) {
	for _, l := range slices.Concat(move, g.assumed) {
		if l > 0 {
			bits |= 1 << (l - 1)
		}
	}
	return bits
}

// watchedOptimizer returns an optimizer that checks each move and each bound that it announces.
func (g *coveringGame) watchedOptimizer(t *testing.T, optimum int64, found bool) *optimizer {
	t.Helper()
	o, err := g.solver.newOptimizer(g.objective, g.assumed)
	noError(t, err)
	o.watcher.Tighter = func(bound int64) error {
		if found && g.isBetter(optimum, bound) {
			return errors.New("a bound rules out the optimum")
		}
		return nil
	}
	o.watcher.Better = func(better Optimum) error {
		if move := g.bitsOf(better.Move); !g.wins(move) || g.value(move) != better.Cost {
			return errors.New("a move loses, or has another cost")
		}
		return o.watcher.Tighter(better.Bound)
	}
	return o
}

func TestOptimaAgreeWithEnumeration(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(oracle.Rounds(400)) {
		g := newCoveringGame(t, seed)
		want, found := g.enumerate()
		o := g.watchedOptimizer(t, want, found)
		// Short turns make both searches take part, and without spare variables the session restarts.
		o.firstTurn = []work.Ticks{2, tuning.FirstBoundTicks}[seed%2]
		if seed%3 == 0 {
			o.session.spare = 0
		}
		spare := o.session.spare
		var got Optimum
		var err error
		if seed%7 == 0 {
			err = o.takeTurn(t.Context(), (&fromAbove{optimizer: o, stride: 1}).step, work.Unlimited)
			got = o.best
			o.session.close()
		} else {
			got, err = o.optimize(t.Context())
		}
		isRight := got.Proved == found && got.Truth != qdimacs.Unknown && got.FirstWins() == found
		if err != nil || !isRight || found && (got.Cost != want || got.Bound != want) {
			t.Fatalf("seed %d: %+v, %v; want %d, %v", seed, got, err, want, found)
		}
		for event, happened := range map[string]bool{
			"loss":      !found,
			"hardening": len(o.session.required) > 0,
			"restart":   o.session.spare > spare,
		} {
			if happened {
				seen[event]++
			}
		}
	}
	if len(seen) < 3 {
		t.Errorf("saw only %v", seen)
	}
}

func TestALimitLeavesValidBounds(t *testing.T) {
	gaps := 0
	for seed := range uint64(oracle.Rounds(60)) {
		g := newCoveringGame(t, seed)
		want, found := g.enumerate()
		o := g.watchedOptimizer(t, want, found)
		ctx, cancel := context.WithCancel(t.Context())
		check := o.watcher.Better
		o.watcher.Better = func(better Optimum) error {
			cancel()
			return check(better)
		}
		got, err := o.optimize(ctx)
		cancel()
		noError(t, err)
		if found && g.isBetter(want, got.Bound) || got.Proved && got.Cost != want {
			t.Fatalf("seed %d: %+v, but the optimum is %d", seed, got, want)
		}
		if got.Found && !got.Proved {
			gaps++
		}
	}
	if gaps == 0 {
		t.Error("no limit fell between the first move and the proof")
	}
}

// The rival starts only on long queries, so this test calls it directly.
func TestTheRivalRespectsTheConstraints(t *testing.T) {
	solve := func(p *problem.Problem, _ work.Ticks) (qdimacs.Answer, error) {
		result, err := driver.Solve(t.Context(), p, driver.Options{})
		if err != nil {
			return qdimacs.Answer{}, err
		}
		return result.Answer, nil
	}
	for seed := range uint64(oracle.Rounds(60)) {
		g := newCoveringGame(t, seed)
		want, found := g.enumerate()
		o := g.watchedOptimizer(t, want, found)
		cost := (want - o.function.offset) / o.function.scale
		if !found || cost == 0 {
			continue
		}
		exceeds := problem.GateMaker(o.session.addGate).Exceeds(o.terms, cost+1)
		for bound, truth := range map[int64]qdimacs.Truth{cost: qdimacs.True, cost - 1: qdimacs.False} {
			constraints := []circuit.Lit{literalOf(-exceeds(bound))}
			outcome, err := o.session.rival(constraints)(solve)
			noError(t, err)
			reply, err := o.session.replyOf(outcome, constraints)
			noError(t, err)
			isRight := len(reply.failed) == 1
			if reply.FirstWins() {
				isRight = g.wins(g.bitsOf(reply.Move)) && g.value(g.bitsOf(reply.Move)) == want
			}
			if outcome.Truth != truth || !isRight {
				t.Fatalf("seed %d: %+v under the bound %d; the least cost is %d", seed, reply, bound, cost)
			}
		}
	}
}

func TestAnObjectiveMayNotReadAnInnerVariable(t *testing.T) {
	s := newCoveringGame(t, 0).solver
	inner, err := s.AddGate(qcir.And, 1, gameVariables)
	noError(t, err)
	if s.Check(Objective{Terms: []problem.Term{{Lit: inner, Weight: 1}}}, nil) == nil {
		t.Error("the objective was accepted")
	}
}
