package certcheck

// This file verifies a certificate's lemmas, and gives them to the SAT solver.
//
// A certificate can have very many gates that only one hint needs, and these would slow down all
// propagation. So the clauses of such a gate apply only while its guard literal is assumed. A call
// without some guards has fewer clauses, so whatever it refutes is refuted with all guards too.

import (
	"context"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
)

// guardGates gives each hint one guard, which is shared by the gates that no earlier hint lists.
func (e *encoder) guardGates(lemmas []aiger.Lemma) {
	for _, lemma := range lemmas {
		for _, h := range lemma.Hints {
			for _, l := range slices.Concat(h.Cube, h.Gates) {
				e.inHint[l.Node()] = true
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

// solve solves under the assumptions. It first activates only the given guarded gates. If that
// finds a model, it solves again with all gates active.
func (e *encoder) solve(gates []aiger.Lit, assumptions ...logic.Lit) logic.Value {
	var guards []logic.Lit
	for _, l := range gates {
		e.encode(l)
		if guard := e.guards[l.Node()]; !slices.Contains(guards, guard) {
			guards = append(guards, guard)
		}
	}
	result := e.solver.Solve(slices.Concat(guards, assumptions)...)
	if result != logic.True || len(e.guards) == 0 {
		return result
	}
	all := slices.Compact(slices.Sorted(maps.Values(e.guards)))
	result = e.solver.Solve(slices.Concat(all, assumptions)...)
	// A gate that this hint needed but did not list stays active, because later hints will
	// probably need it too.
	for _, l := range slices.Clone(e.solver.Core()) {
		if _, isGuard := slices.BinarySearch(all, l); isGuard && !slices.Contains(guards, l) {
			e.solver.Add(l)
		}
	}
	return result
}

// refuteCube searches for inputs that satisfy a hint's cube, and returns the solver's result. If
// there are none, it adds the negated cube as a clause.
func (e *encoder) refuteCube(h aiger.Hint) logic.Value {
	var cube, clause []logic.Lit
	for _, l := range h.Cube {
		lit := e.encode(l)
		cube = append(cube, lit)
		clause = append(clause, lit.Not())
	}
	result := e.solve(h.Gates, cube...)
	if result == logic.False {
		e.solver.Add(clause...)
	}
	return result
}

// refuteCubes refutes the hints in order, and stops at the first hint that it cannot refute.
func (e *encoder) refuteCubes(hints []aiger.Hint) {
	for _, h := range hints {
		if e.refuteCube(h) != logic.False {
			return
		}
	}
}

// learn adds each lemma that it can verify to the solver, and ignores the other lemmas.
func (e *encoder) learn(ctx context.Context, lemmas []aiger.Lemma) {
	for _, lemma := range lemmas {
		if lemma.Literal == aiger.True {
			e.refuteCubes(lemma.Hints)
			continue
		}
		// The hints hold only if the literal is true, so they are kept in a separate solver.
		prover := newEncoder(ctx, e.graph, lemmas)
		prover.require(lemma.Literal)
		prover.refuteCubes(lemma.Hints)
		if prover.solve(nil) == logic.False {
			e.require(lemma.Literal.Not())
		}
	}
}
