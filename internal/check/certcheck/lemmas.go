package certcheck

import (
	"context"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
)

// guard gives each gate that a hint lists a literal, without which its clauses are idle. A certificate can have very
// many such gates, and would slow all propagation. The guards are true in fact, so what follows under them is valid.
func (e *encoder) guard(lemmas []aiger.Lemma) {
	e.guards, e.named = map[logic.Node]logic.Lit{}, make([]bool, e.graph.Len())
	for _, lemma := range lemmas {
		for _, h := range lemma.Hints {
			for _, l := range slices.Concat(h.Cube, h.Gates) {
				e.named[l.Node()] = true
			}
			guard := logic.NoLit
			for _, l := range h.Gates {
				if _, guarded := e.guards[l.Node()]; guarded {
					continue
				}
				if guard == logic.NoLit {
					guard = e.solver.NewVar().Pos()
				}
				e.guards[l.Node()] = guard
			}
		}
	}
}

// solve is that of the solver with all gates at work. It first tries with only some of the guarded ones.
func (e *encoder) solve(gates []aiger.Lit, assumptions ...logic.Lit) logic.Value {
	var guards []logic.Lit
	for _, l := range gates {
		e.lit(l)
		if guard := e.guards[l.Node()]; !slices.Contains(guards, guard) {
			guards = append(guards, guard)
		}
	}
	result := e.solver.Solve(slices.Concat(guards, assumptions)...)
	if result == logic.True && len(e.guards) > 0 {
		all := slices.Compact(slices.Sorted(maps.Values(e.guards)))
		result = e.solver.Solve(append(all, assumptions...)...)
		// A gate that one hint has failed to list is likely to be missed again.
		for _, l := range slices.Clone(e.solver.Core()) {
			if _, isGuard := slices.BinarySearch(all, l); isGuard && !slices.Contains(guards, l) {
				e.solver.Add(l)
			}
		}
	}
	return result
}

// refuteAll looks for a play in which some literals hold, and makes a clause of it if there is none.
func (e *encoder) refuteAll(h aiger.Hint) logic.Value {
	var cube, clause []logic.Lit
	for _, l := range h.Cube {
		cube = append(cube, e.lit(l))
		clause = append(clause, e.lit(l.Not()))
	}
	result := e.solve(h.Gates, cube...)
	if result == logic.False {
		e.solver.Add(clause...)
	}
	return result
}

// learn gives the solver what it can verify of some lemmas.
func (e *encoder) learn(ctx context.Context, lemmas []aiger.Lemma) {
	for _, lemma := range lemmas {
		prover := e
		if lemma.Literal != aiger.True {
			prover = newEncoder(ctx, e.graph, lemmas)
			prover.demand(lemma.Literal)
		}
		for _, h := range lemma.Hints {
			if prover.refuteAll(h) != logic.False {
				break
			}
		}
		if prover != e && prover.solve(nil) == logic.False {
			e.demand(lemma.Literal.Not())
		}
	}
}
