package gate

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/qdimacs"
)

// build turns the definitions that were found into a circuit, and creates each gate after its
// inputs. The circuit's output is the conjunction of all clauses that the gates do not replace.
func (r *recoverer) build() Recovered {
	f := r.f
	g := circuit.NewGraph()
	order := r.acyclicOrder()
	// This estimates the number of gates, in order to reserve memory. Each clause outside a
	// definition becomes one gate. The clauses of definitions, r.taken, typically yield only one
	// gate for every three clauses.
	gates := f.NumClauses() - len(r.taken)*2/3
	g.Expect(f.Vars()-len(order), gates, max(f.NumLiterals()+gates-2*len(r.taken), 0))
	lits := make(circuit.ByVariable, f.Vars())
	vars := make([]logic.Var, 1)
	for v := range logic.Var(f.Vars()) {
		if f.Occurs(v) && r.definitions[v].clauses == nil {
			lits[v] = g.Variable(f.Level(v.Pos()))
			vars = append(vars, v)
		}
	}
	var parts, clause []circuit.Lit
	for _, v := range order {
		d := r.definitions[v]
		parts = parts[:0]
		for _, c := range d.clauses {
			at := slices.Index(f.Lits(c), d.output.Not())
			if at >= 0 {
				clause = lits.Append(lits.Append(clause[:0], f.Lits(c)[:at]), f.Lits(c)[at+1:])
				parts = append(parts, g.Or(clause...))
			}
			if at >= 0 || d.exact {
				f.Set(c, formula.Visited)
			}
		}
		lits[v] = g.And(parts...).NotIf(d.output.Negative())
	}
	parts = parts[:0]
	for c := range f.Clauses() {
		if !r.isTaken(c) {
			clause = lits.Append(clause[:0], f.Lits(c))
			parts = append(parts, g.Or(clause...))
		}
		f.Clear(c, formula.Visited)
	}
	f.Meter.Add(8 * f.NumLiterals())
	if f.Truth() == qdimacs.False {
		parts = append(parts, circuit.False)
	}
	return Recovered{Circuit: circuit.Circuit{Graph: g, Output: g.And(parts...)}, Lits: lits, Vars: vars}
}

// acyclicOrder returns the defined variables, each after the variables that it reads. It drops
// any definition that would close a cycle.
func (r *recoverer) acyclicOrder() (order []logic.Var) {
	const unseen, onPath, done = 0, 1, 2
	states := make([]uint8, r.f.Vars())
	var stack []logic.Var
	for root := range logic.Var(len(states)) {
		for stack = append(stack, root); len(stack) > 0; {
			v := stack[len(stack)-1]
			if states[v] != unseen || r.definitions[v].clauses == nil {
				if states[v] == onPath {
					order = append(order, v)
				}
				states[v] = done
				stack = stack[:len(stack)-1]
				continue
			}
			height := len(stack)
			for _, c := range r.definitions[v].clauses {
				for _, l := range r.f.Lits(c) {
					if states[l.Var()] == unseen && l.Var() != v {
						stack = append(stack, l.Var())
					} else if states[l.Var()] == onPath {
						r.definitions[v].clauses = nil
					}
				}
			}
			if r.definitions[v].clauses == nil {
				stack = stack[:height]
			} else {
				states[v] = onPath
			}
		}
	}
	return order
}
