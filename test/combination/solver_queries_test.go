package combination

import (
	"os"
	"path/filepath"
	"slices"

	"pgregory.net/rapid"

	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
	"qprep/test/combination/referee"
)

// This file has the actions of the machine that leave the formula as it is.

// assume draws assumptions, and returns them for the solver, and the formula under them.
func (m *machine) assume(t *rapid.T) ([]qdimacs.Lit, *referee.Formula) {
	assumed := m.drawAssumptions(t)
	return m.lits(assumed), m.f.Assume(assumed...)
}

func (m *machine) drawAssumptions(t *rapid.T) []int {
	return draw(t, "assumptions", func(d dice) []int {
		if d.oneIn(3) {
			return nil
		}
		return d.assumptions(&m.f, m.gates)
	})
}

func (m *machine) solve(t *rapid.T) {
	assumed := m.drawAssumptions(t)
	lits := m.lits(assumed)
	reply, err := m.solver.Solve(m.ctx, lits...)
	must(t, err)
	if !slices.Equal(lits, m.lits(assumed)) {
		t.Fatal("changed assumptions: Solve has changed the caller's slice")
	}
	truth := decided(t, reply.Truth)
	must(t, m.f.Assume(assumed...).CheckAnswer(truth, convert[int](reply.Move)))
	failed := convert[int](reply.Core)
	for i, l := range reply.Core {
		if at := slices.Index(lits, l); at >= 0 {
			failed[i] = assumed[at]
		}
	}
	m.seen["failed assumptions"] += len(failed)
	must(t, m.f.CheckFailedAssumptions(assumed, failed, truth))
}

// listing is a listing of winning moves with the cubes that it has given so far.
type listing struct {
	moves     *solve.Moves
	f         *referee.Formula
	variables []int
	cubes     [][]int
}

// moves takes some cubes from the unfinished listing, or from a new one.
func (m *machine) moves(t *rapid.T) {
	if m.listing == nil {
		m.startListing(t)
	} else {
		m.seen["resumed listing"]++
	}
	l := m.listing
	for range draw(t, "cubes", func(d dice) int { return pick(d, 1<<maxVariables, 1, 2) }) {
		cube, found, err := l.moves.Next(m.ctx)
		must(t, err)
		if !found {
			m.listing = nil
			break
		}
		l.cubes = append(l.cubes, convert[int](cube))
	}
	covered, err := l.f.CheckCubes(l.cubes, l.variables, m.listing == nil || l.moves.Complete())
	must(t, err)
	if l.moves.Count().Int64() != int64(covered) {
		t.Fatalf("wrong count: %v instead of %d", l.moves.Count(), covered)
	}
}

func (m *machine) startListing(t *rapid.T) {
	lits, f := m.assume(t)
	l := &listing{f: f, variables: f.Outer().Variables}
	var project []qdimacs.Var
	if coin.Draw(t, "project") {
		l.variables = draw(t, "projection", func(d dice) []int { return subset(d, l.variables, 2) })
		project = toVars(l.variables)
	}
	var err error
	l.moves, err = m.solver.Moves(lits, project)
	must(t, err)
	m.listing = l
}

// drawObjective draws an objective over some variables, and sometimes over a new gate that reads them.
func (m *machine) drawObjective(t *rapid.T, variables []int) referee.Objective {
	var gates []referee.Gate
	if coin.Draw(t, "with a gate") {
		g := draw(t, "gate", func(d dice) referee.Gate { return d.gate(variables) })
		lit, err := m.solver.AddGate(qcir.Kind(g.Kind), m.lits(g.Inputs)...)
		m.changed(t, err)
		g.Output = m.modelGate(g.Kind, g.Inputs)
		m.publish(t, g.Output, lit)
		gates = []referee.Gate{g}
		variables = append(slices.Clip(variables), g.Output)
	}
	o := draw(t, "objective", func(d dice) referee.Objective { return d.objective(variables, d.oneIn(2)) })
	o.Gates = gates
	return o
}

func (m *machine) optimize(t *rapid.T) {
	lits, f := m.assume(t)
	outer := f.Outer()
	if len(outer.Variables) == 0 {
		return
	}
	o := m.drawObjective(t, outer.Variables)
	objective := solve.Objective{Maximize: o.Maximize}
	for i, l := range m.lits(o.Literals) {
		objective.Terms = append(objective.Terms, solve.Term{Lit: l, Weight: int64(o.Weights[i])})
	}
	var costs []int
	best, err := m.solver.Optimize(m.ctx, objective, lits, func(better solve.Optimum) error {
		costs = append(costs, int(better.Cost))
		return f.CheckAnswer(decided(t, better.Truth), convert[int](better.Move))
	})
	must(t, err)
	truth := decided(t, best.Truth)
	move := convert[int](best.Move)
	must(t, f.CheckAnswer(truth, move))
	if !outer.WinsIf(truth) {
		return
	}
	m.seen["optimum"]++
	must(t, f.CheckOptimum(o, move, costs))
	if !best.Found || !best.Proved || int(best.Cost) != o.Cost(move) || best.Bound != best.Cost {
		t.Fatalf("wrong optimum: %+v", best)
	}
}

// explain demands that the named requirements are a minimal set that is false with all unnamed clauses.
func (m *machine) explain(t *rapid.T) {
	lits, f := m.assume(t)
	names, core, err := m.solver.Explain(m.ctx, lits...)
	must(t, err)
	truth := decided(t, core.Truth)
	must(t, f.CheckVerdict(truth))
	if truth {
		return
	}
	var unnamed, blamed [][]int
	for i, clause := range f.Clauses {
		name, named := m.names[i]
		if !named {
			unnamed = append(unnamed, clause)
		} else if slices.Contains(names, name) {
			blamed = append(blamed, clause)
		}
	}
	m.seen["explanation"] += len(names)
	must(t, f.WithClauses(slices.Concat(unnamed, blamed)).CheckCore(len(unnamed)))
}

func (m *machine) strategy(t *rapid.T) {
	lits, f := m.assume(t)
	certificate, err := m.solver.Strategy(m.ctx, lits...)
	if err != nil && !hasStrategy(f, f.Truth()) {
		return
	}
	must(t, err)
	m.seen["strategy"]++
	judgeCertificate(t, f, certificate, m.numbers, m.omitsDefined)
}

func (m *machine) simplify(t *rapid.T) {
	options := draw(t, "options", func(d dice) preprocess.Options {
		return drawOptions[preprocess.Options](d, input{Formula: &m.f})
	})
	options.Proof = nil
	result, err := m.solver.Simplify(m.ctx, options)
	must(t, err)
	preference := draw(t, "preference", func(d dice) int { return d.below(1 << 10) })
	judgeSimplified(t, m.f.Assume(convert[int](options.Assume)...), options, result, preference)
}

func (m *machine) writeFile(t *rapid.T) {
	name := draw(t, "file", func(d dice) string { return pick(d, "qcir", "qdimacs") })
	if m.f.DQBF {
		name = "d" + name
	}
	path := filepath.Join(m.folder, "model."+name)
	must(t, m.solver.WriteFile(path))
	text, err := os.ReadFile(path)
	must(t, err)
	t.Logf("the file is\n%s", text)
	written, err := referee.Read(string(text))
	must(t, err)
	must(t, m.f.CheckVerdict(written.Truth()))
}
