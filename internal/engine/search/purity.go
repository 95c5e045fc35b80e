package search

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// purity chooses the phase of a decision as the pure literal rule would under the current
// assignment. That keeps cubes short. The literals remain ordinary decisions, so learning needs no
// special case for pure literals.
type purity struct {
	// clauses holds the Plaisted-Greenbaum clauses of the circuit, each followed by NoLit.
	clauses []game.Lit
	// with gives, for each literal, the clauses that contain the literal.
	with [][]occurrence
	// lastOpen gives, for each literal l, the position in the occurrence list with[l] at which an
	// unsatisfied clause was last found. The next scan of the list starts there.
	lastOpen []int32
}

// occurrence is an entry of a literal's occurrence list. `start` is the index in purity.clauses at
// which the clause begins. `blocker` is the literal that last satisfied the clause.
type occurrence struct {
	start   uint32
	blocker game.Lit
}

func (e *encoding) preparePurity() {
	p := &e.purity
	lits := e.lits[Existential]
	p.with = make([][]occurrence, len(e.values))
	p.lastOpen = make([]int32, len(e.values))
	add := func(clause ...game.Lit) {
		for _, l := range clause {
			p.with[l] = append(p.with[l], occurrence{start: uint32(len(p.clauses)), blocker: l})
		}
		p.clauses = append(p.clauses, clause...)
		p.clauses = append(p.clauses, game.NoLit)
		e.meter.Add(2 * len(clause))
	}
	var disjuncts []circuit.Lit
	var clause []game.Lit
	for i, polarity := range e.Polarities() {
		if n := circuit.Node(i); e.IsGate(n) && lits[n] != game.NoLit {
			clause = lits.Append(clause[:0], e.Inputs(n))
			circuit.Define(lits[n], clause, polarity, add)
		}
	}
	for _, l := range e.conjuncts {
		if lits[l.Node()] == game.NoLit {
			disjuncts = e.Clause(disjuncts[:0], l)
			add(lits.Append(clause[:0], disjuncts)...)
		}
	}
}

// choosePhase flips the saved phase of v if only the other phase can help v's player.
func (e *encoding) choosePhase(v game.Var) {
	helpful := e.helpfulLiteral(v)
	if !e.inOpenClause(helpful) && e.inOpenClause(helpful.Not()) {
		e.Saved[v] = !e.Saved[v]
	}
}

// inOpenClause reports whether l occurs in a clause that has no true literal.
func (e *encoding) inOpenClause(l game.Lit) bool {
	p := &e.purity
	values := e.values
	with := p.with[l]
	at := int(p.lastOpen[l])
	for visited := range with {
		if o := &with[at]; values[o.blocker] != logic.True {
			e.meter.Add(4)
			rest := p.clauses[o.start:]
			for rest[0] != game.NoLit && values[rest[0]] != logic.True {
				rest = rest[1:]
			}
			if rest[0] == game.NoLit {
				e.meter.Add(visited / 2)
				p.lastOpen[l] = int32(at)
				return true
			}
			o.blocker = rest[0]
		}
		at++
		if at == len(with) {
			at = 0
		}
	}
	e.meter.Add(len(with) / 2)
	return false
}
