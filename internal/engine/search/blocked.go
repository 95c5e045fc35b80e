package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/engine/game"
)

// state is the state of a clause under the current assignment. A clause that is satisfied or blocked
// is called closed.
type state uint8

const (
	open state = iota
	satisfied
	blocked
)

// blocking tracks which clauses the current assignment satisfies or leaves blocked.
type blocking struct {
	*Solver
	clauses [][]game.Lit
	// with gives, for each literal, the clauses that contain the literal.
	with [][]game.ClauseID

	// states says, for each clause, whether the clause is satisfied, blocked or neither. The next
	// two fields are also indexed by clause.
	states []state
	// blockers gives the blocking literal of a blocked clause.
	blockers []game.Lit
	// watchers lists, for each clause D, the possible blocking literals that watch D. Such a
	// literal l, in a clause C, watches one clause whose resolvent with C on l is not a tautology.
	watchers [][]*candidate

	// closed lists the clauses that are currently satisfied or blocked, in the order in which they
	// became satisfied or blocked.
	closed []game.ClauseID
	// checkpoints records how many clauses were satisfied or blocked at earlier lengths of the
	// trail. After backtracking, `closed` is truncated to the matching count.
	checkpoints []trailMark
}

// trailMark records the number of satisfied or blocked clauses at one length of the trail.
type trailMark struct{ trail, closed int }

// candidate is an existential literal that may become a blocking literal of its clause. The literal
// blocks the clause once all clauses in `partners` are satisfied or blocked.
type candidate struct {
	clause game.ClauseID
	lit    game.Lit
	// partners lists the resolution partners that keep the literal from blocking its clause. They
	// are the clauses that give a non-tautological resolvent on the literal. The first clause of
	// the list is watched.
	partners []game.ClauseID
}

func newBlocking(s *Solver, g *game.Game) *blocking {
	n := len(g.Clauses)
	b := &blocking{
		Solver:   s,
		clauses:  g.Clauses,
		with:     make([][]game.ClauseID, len(s.values)),
		states:   make([]state, n),
		blockers: make([]game.Lit, n),
		watchers: make([][]*candidate, n),
	}
	for c, lits := range g.Clauses {
		for _, l := range lits {
			b.with[l] = append(b.with[l], game.ClauseID(c))
		}
	}
	marked := make([]bool, len(s.values))
	for c, lits := range g.Clauses {
		if len(lits) <= tuning.MaxBlockingPivots && !s.meter.Spent() {
			b.addCandidates(game.ClauseID(c), marked)
		}
	}
	b.closeBlocked(0)
	b.checkpoints = []trailMark{{closed: len(b.closed)}}
	return b
}

// addCandidates creates a candidate record for each literal of the clause c that could become a
// blocking literal. `marked` is scratch space, indexed by literal.
func (b *blocking) addCandidates(c game.ClauseID, marked []bool) {
	lits := b.clauses[c]
	unmarked := lits
	for _, l := range lits {
		// For l to block the clause, each resolvent on l must be a tautology on a variable that is
		// not inner to l. So only the clause's literals up to the level of l are marked. The clause
		// is sorted by level, so these literals are a prefix of the clause.
		for len(unmarked) > 0 && b.level(unmarked[0]) <= b.level(l) {
			marked[unmarked[0]] = true
			unmarked = unmarked[1:]
		}
		// A literal of the outermost level is never used as a blocking literal. Satisfying a
		// blocked clause can require flipping its blocking literal. But the values of the outermost
		// level are reported as the winning move, and so must not change.
		mayBlock := b.owner(l) == Existential && b.level(l) > 0
		if mayBlock && len(b.with[l.Not()]) <= tuning.MaxBlockingPartners {
			b.addCandidate(c, l, marked)
		}
	}
	for _, l := range lits {
		marked[l] = false
	}
}

func (b *blocking) addCandidate(c game.ClauseID, l game.Lit, marked []bool) {
	p := &candidate{clause: c, lit: l}
	clashes := func(k game.Lit) bool { return k != l.Not() && marked[k.Not()] }
	for _, d := range b.with[l.Not()] {
		b.meter.Add(2 + len(b.clauses[d]))
		if !slices.ContainsFunc(b.clauses[d], clashes) {
			p.partners = append(p.partners, d)
		}
	}
	if len(p.partners) > 0 {
		b.watchers[p.partners[0]] = append(b.watchers[p.partners[0]], p)
	} else if b.states[c] == open {
		b.block(p)
	}
}

func (b *blocking) block(p *candidate) {
	b.states[p.clause] = blocked
	b.blockers[p.clause] = p.lit
	b.closed = append(b.closed, p.clause)
}

// followTrail brings the states of the clauses up to date with the trail.
func (b *blocking) followTrail() {
	for b.checkpoints[len(b.checkpoints)-1].trail > b.unchanged {
		b.checkpoints = b.checkpoints[:len(b.checkpoints)-1]
	}
	last := b.checkpoints[len(b.checkpoints)-1]
	for _, c := range b.closed[last.closed:] {
		b.states[c] = open
	}
	b.closed = b.closed[:last.closed]
	b.unchanged = len(b.trail)

	for _, l := range b.trail[last.trail:] {
		b.meter.Add(1 + len(b.with[l])/2)
		for _, c := range b.with[l] {
			if b.states[c] == open {
				b.states[c] = satisfied
				b.closed = append(b.closed, c)
			}
		}
	}
	b.closeBlocked(last.closed)
	if len(b.trail) > last.trail {
		b.checkpoints = append(b.checkpoints, trailMark{trail: len(b.trail), closed: len(b.closed)})
	}
}

// closeBlocked finds the clauses that become blocked now that the clauses in b.closed[from:] are
// satisfied or blocked. Each candidate literal that watches one of these clauses moves its watch to
// another resolution partner. If all its partners are satisfied or blocked, the literal blocks its
// clause, which can in turn block further clauses.
func (b *blocking) closeBlocked(from int) {
	for i := from; i < len(b.closed); i++ {
		c := b.closed[i]
		b.meter.Add(1 + len(b.watchers[c]))
		kept := b.watchers[c][:0]
		for _, p := range b.watchers[c] {
			if b.states[p.clause] == open && b.values[p.lit] == logic.Open {
				if b.watchOpenPartner(p) {
					continue
				}
				b.block(p)
			}
			kept = append(kept, p)
		}
		b.watchers[c] = kept
	}
}

// watchOpenPartner moves the watch of a candidate blocking literal to a resolution partner that is
// neither satisfied nor blocked. It reports whether there is such a partner.
func (b *blocking) watchOpenPartner(p *candidate) bool {
	b.meter.Add(2 + len(p.partners)/4)
	for i, d := range p.partners {
		if b.states[d] == open {
			p.partners[0], p.partners[i] = p.partners[i], p.partners[0]
			b.watchers[d] = append(b.watchers[d], p)
			return true
		}
	}
	return false
}
