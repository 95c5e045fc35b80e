package qbcp_test

import (
	"slices"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
)

// paperQBCP is the oracle for PropagatePure. It rewrites a copy of the clauses by the three rules of
// the failed-literal paper.
type paperQBCP struct {
	f           *formula.Formula
	abstraction logic.Level
	clauses     [][]logic.Lit
}

func (q *paperQBCP) universal(l logic.Lit) bool {
	return q.f.Universal(l) && q.f.Level(l) >= q.abstraction
}

// assign makes l true, and applies universal reduction to the clauses that remain.
func (q *paperQBCP) assign(l logic.Lit) {
	var remaining [][]logic.Lit
	for _, clause := range q.clauses {
		if slices.Contains(clause, l) {
			continue
		}
		clause = slices.DeleteFunc(slices.Clone(clause), func(k logic.Lit) bool { return k == l.Not() })
		slices.SortFunc(clause, func(a, b logic.Lit) int { return int(q.f.Level(a)) - int(q.f.Level(b)) })
		for len(clause) > 0 && q.universal(clause[len(clause)-1]) {
			clause = clause[:len(clause)-1]
		}
		remaining = append(remaining, clause)
	}
	q.clauses = remaining
}

// next returns a literal that the unit or the pure rule makes true, or NoLit.
func (q *paperQBCP) next() logic.Lit {
	for _, clause := range q.clauses {
		if len(clause) == 1 {
			return clause[0]
		}
	}
	all := slices.Concat(q.clauses...)
	for _, l := range all {
		if !slices.Contains(all, l.Not()) {
			return l.NotIf(q.universal(l))
		}
	}
	return logic.NoLit
}

func failsInThePaper(f *formula.Formula, abstraction logic.Level, probe logic.Lit) bool {
	q := &paperQBCP{f: f, abstraction: abstraction}
	for c := range f.Clauses() {
		q.clauses = append(q.clauses, f.Lits(c))
	}
	for l := probe; l != logic.NoLit; l = q.next() {
		q.assign(l)
		if slices.ContainsFunc(q.clauses, func(clause []logic.Lit) bool { return len(clause) == 0 }) {
			return true
		}
	}
	return false
}

// compareProbes probes each literal on two abstractions, and compares the results with the oracle. It
// counts the failed probes in which a universal became pure through reduction.
func compareProbes(t *testing.T, seed uint64, propagator *qbcp.Propagator) (throughReduction int) {
	t.Helper()
	f := propagator.F
	p := propagator.Prober()
	isOpen := func(l logic.Lit) bool { return p.Value(l) == logic.Open }
	for l := range logic.Lit(2 * f.Vars()) {
		if !f.Occurs(l.Var()) {
			continue
		}
		for _, abstraction := range []logic.Level{qbcp.Original, f.Level(l)} {
			p.Begin(abstraction, formula.NoRef)
			p.Assume(l)
			failed := !p.Propagate() || !p.PropagatePure()
			if failed != failsInThePaper(f, abstraction, l) {
				t.Fatalf("seed %d: the probe %d on level %d failed: %v", seed, l, abstraction, failed)
			}
			if failed && slices.ContainsFunc(p.Trail(), isOpen) {
				throughReduction++
			}
		}
	}
	return throughReduction
}

func TestProbesFailExactlyWhenThePapersQBCPDoes(t *testing.T) {
	// The probe 1 implies ¬5, so reduction drops the only occurrence of 4. Then ¬4 is falsified.
	example := load(t, oracle.Parse(t, "e 1 2 3 0/a 4 0/e 5 6 0/-1 -5 0/2 3 4 5 0/-4 6 0/-4 -6 0/"+
		"1 5 0/-2 -3 0"))
	example.Pure = &formula.Tally{}
	throughReduction := compareProbes(t, 0, example)
	for seed := range uint64(oracle.Rounds(1000)) {
		propagator := load(t, generate.Random(seed, 14))
		propagator.Unit = &formula.Tally{}
		propagator.Pure = &formula.Tally{}
		f := propagator.F
		// The prober must follow the formula as it loses clauses.
		for range 3 {
			propagator.Propagate()
			if f.Decided() {
				break
			}
			throughReduction += compareProbes(t, seed, propagator)
			f.Remove(slices.Collect(f.Clauses())[0])
		}
	}
	if throughReduction == 0 {
		t.Error("no universal became pure through reduction")
	}
}
