package search

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// purity steers decisions by the pure literals of the current assignment: a value that no
// open clause needs gives way to one that some clause does, and the other way round for
// the universal player. That keeps cubes short as the pure rule would. Since they are
// only decisions, learning need not know.
type purity struct {
	// clauses holds those that the output needs, each ended by NoLit, and with has their
	// places by literal.
	clauses []game.Lit
	with    [][]occurrence
	// lastOpen is, by literal, where in with an open clause was last found.
	lastOpen []int32
}

// occurrence is the place of a clause, with the literal that last satisfied it.
type occurrence struct {
	place   uint32
	blocker game.Lit
}

func (e *encoding) preparePurity() {
	p := &e.purity
	lits := e.lits[Existential]
	p.with = make([][]occurrence, len(e.values))
	p.lastOpen = make([]int32, len(e.values))
	add := func(clause ...game.Lit) {
		for _, l := range clause {
			p.with[l] = append(p.with[l], occurrence{uint32(len(p.clauses)), l})
		}
		p.clauses = append(append(p.clauses, clause...), game.NoLit)
		e.meter.Add(2 * len(clause))
	}
	var nodes []circuit.Lit
	var clause []game.Lit
	for n, polarity := range e.Polarities() {
		if n := circuit.Node(n); e.IsGate(n) && lits[n] != game.NoLit {
			clause = lits.Append(clause[:0], e.Inputs(n))
			circuit.Define(lits[n], clause, polarity, add)
		}
	}
	for _, l := range e.conjuncts {
		if lits[l.Node()] == game.NoLit {
			nodes = e.Clause(nodes[:0], l)
			add(lits.Append(clause[:0], nodes)...)
		}
	}
}

func (e *encoding) steer(v game.Var) {
	useful := v.Pos().NotIf(e.Saved[v] == e.levels[v].Universal())
	if !e.needed(useful) && e.needed(useful.Not()) {
		e.Saved[v] = !e.Saved[v]
	}
}

// needed reports whether a clause with l has no true literal.
func (e *encoding) needed(l game.Lit) bool {
	p := &e.purity
	values := e.values
	with := p.with[l]
	at := int(p.lastOpen[l])
	for seen := range with {
		if o := &with[at]; values[o.blocker] != logic.True {
			e.meter.Add(4)
			rest := p.clauses[o.place:]
			for rest[0] != game.NoLit && values[rest[0]] != logic.True {
				rest = rest[1:]
			}
			if rest[0] == game.NoLit {
				e.meter.Add(seen / 2)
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
