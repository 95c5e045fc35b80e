package certificate

import (
	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/internal/sat"
)

// Encoder gives the nodes of a graph literals in a SAT solver, each when it is
// first asked for.
type Encoder struct {
	graph  *aiger.Graph
	solver *sat.Solver
	input  func(node logic.Var) logic.Lit
	lits   map[logic.Var]logic.Lit
}

// NewEncoder returns an encoder that asks input for the literals of the inputs.
// truth is a literal that the solver has as a unit clause.
func NewEncoder(g *aiger.Graph, solver *sat.Solver, truth logic.Lit, input func(node logic.Var) logic.Lit) *Encoder {
	return &Encoder{g, solver, input, map[logic.Var]logic.Lit{aiger.False.Var(): truth.Not()}}
}

// Lit returns the solver's literal that equals l.
func (e *Encoder) Lit(l aiger.Lit) logic.Lit {
	if known, ok := e.lits[l.Var()]; ok {
		return known.NotIf(l.Negative())
	}
	for path := []logic.Var{l.Var()}; len(path) > 0; {
		node := path[len(path)-1]
		inA, inB, isGate := e.graph.Gate(node)
		a, haveA := e.lits[inA.Var()]
		b, haveB := e.lits[inB.Var()]
		switch {
		case !isGate:
			e.lits[node], path = e.input(node), path[:len(path)-1]
		case !haveA:
			path = append(path, inA.Var())
		case !haveB:
			path = append(path, inB.Var())
		default:
			out := e.solver.NewVar().Pos()
			a, b = a.NotIf(inA.Negative()), b.NotIf(inB.Negative())
			e.solver.Add(out.Not(), a)
			e.solver.Add(out.Not(), b)
			e.solver.Add(out, a.Not(), b.Not())
			e.lits[node], path = out, path[:len(path)-1]
		}
	}
	return e.Lit(l)
}
