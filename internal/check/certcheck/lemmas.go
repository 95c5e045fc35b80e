package certcheck

// This file verifies a certificate's lemmas, and gives them to the SAT solver.
//
// A certificate can have very many gates that only one hint needs, and these gates would slow down
// all propagation. So the clauses of such a gate apply only while its guard literal is assumed. A
// SAT call that leaves some guards out uses a subset of the clauses, so a result of "unsatisfiable"
// also holds for the whole set.

import (
	"context"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
)

// guardGates gives a guard literal to each gate that a hint lists. The guard switches the gate's
// clauses on. Gates that are first listed by the same hint share one guard.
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

// solve runs the SAT solver under the assumptions. Of the gates that a guard literal can switch
// off, the first call switches on only the given gates. If that call finds a model, a second call
// is made with all gates switched on.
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
	// If the refutation needed gates that the hint did not list, these gates are switched on
	// permanently, because later hints will probably need them too.
	for _, l := range slices.Clone(e.solver.Core()) {
		if _, isGuard := slices.BinarySearch(all, l); isGuard && !slices.Contains(guards, l) {
			e.solver.Add(l)
		}
	}
	return result
}

// refuteCube searches for input values that satisfy a hint's cube, and returns the solver's result.
// If the cube is unsatisfiable, refuteCube adds the negated cube as a clause.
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
		// A lemma's hints are valid only under the assumption that the lemma's literal is true.
		// They are therefore checked in a separate SAT solver, in which that literal is asserted.
		prover := newEncoder(ctx, e.graph, lemmas)
		prover.require(lemma.Literal)
		prover.refuteCubes(lemma.Hints)
		if prover.solve(nil) == logic.False {
			e.require(lemma.Literal.Not())
		}
	}
}
