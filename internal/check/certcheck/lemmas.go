package certcheck

// This file verifies a certificate's lemmas, and gives them to the SAT solver. A lemma's proof is a
// list of hints. A hint is a cube to refute, with a list of the gates that its refutation needs.
//
// A certificate can have very many gates that only one hint needs, and these gates would slow down
// all propagation. So such a gate gets an activation literal, called its guard, and the gate's
// clauses apply only while the guard is assumed. A SAT call that leaves some guards out uses a
// subset of the clauses, so a result of "unsatisfiable" also holds for the whole set.

import (
	"context"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
)

// guardGates gives an activation literal, called a guard, to each gate that is listed in Hint.Gates
// by one of the lemmas' hints. The gate's clauses apply only while the guard is true. Gates that
// are first listed by the same hint share one guard.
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

// solve runs the SAT solver under the assumptions. Some gates have an activation literal, and their
// clauses apply only while that literal is assumed. The first SAT call activates only the gates
// listed in `gates`. If that call finds a model, a second call activates all gates.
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
	// The second SAT call assumed the activation literals of all gates. An activation literal in
	// the unsatisfiable core was needed for the refutation. If the first call did not assume that
	// literal, add it as a unit clause, because later calls will probably need it too.
	for _, l := range slices.Clone(e.solver.Core()) {
		if _, isGuard := slices.BinarySearch(all, l); isGuard && !slices.Contains(guards, l) {
			e.solver.Add(l)
		}
	}
	return result
}

// refuteCube searches for input values that satisfy the cube h.Cube, and returns the SAT solver's
// result. If the cube is unsatisfiable, refuteCube adds the negated cube as a clause.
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

// refuteCubes refutes the cubes of the given hints in order. It stops at the first cube that it
// cannot refute.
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
		// To verify that lemma.Literal is always false, assume that it is true and derive a
		// contradiction. The lemma's hints are valid only under this assumption, so the proof runs
		// in a separate SAT solver.
		prover := newEncoder(ctx, e.graph, lemmas)
		prover.require(lemma.Literal)
		prover.refuteCubes(lemma.Hints)
		if prover.solve(nil) == logic.False {
			e.require(lemma.Literal.Not())
		}
	}
}
