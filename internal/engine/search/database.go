package search

import (
	"cmp"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/engine/game"
)

// ref is the place of a constraint in the arena: its size, info and ID, then its literals.
type ref uint32

const (
	noReason ref = 0
	// unexplained is the reason of a literal that a theory has set, and explains only on demand.
	unexplained ref = 1
	// binaryBit marks the watches of binary constraints, which need no visit.
	binaryBit ref = 1 << 31

	infoWord    = 1
	idWord      = 2
	headerWords = 3
)

// info has the player in its lowest bit, then flags, then the glue, which is zero for
// a given constraint.
type info = game.Lit

const (
	garbage info = 2 << iota
	used
	glueShift = 3
)

// database watches the first two literals of each constraint: two own ones, or an own
// one and an opposing one that is outer to it.
type database struct {
	arena   []game.Lit
	watches [][]watch // by literal
	learnt  []ref
	// given is where the constraints end that are never forgotten.
	given                     ref
	lastID                    ID
	nextReduction, reductions int
}

// watch is a constraint with one of its literals, which if true spares the visit.
type watch struct {
	blocker    game.Lit
	constraint ref
}

func (d *database) lits(c ref) []game.Lit {
	return d.arena[c+headerWords : c+headerWords+ref(d.arena[c])]
}

func (d *database) loser(c ref) Player { return Player(d.arena[c+infoWord] & 1) }

func (d *database) id(c ref) ID { return ID(d.arena[c+idWord]) }

func (d *database) glue(c ref) int { return int(d.arena[c+infoWord] >> glueShift) }

func (d *database) store(loser Player, lits []game.Lit, flags info) ref {
	c := ref(len(d.arena))
	d.lastID++
	d.arena = append(append(flat.Reserve(d.arena, headerWords+len(lits)), game.Lit(len(lits)), flags|info(loser), game.Lit(d.lastID)), lits...)
	return c
}

func (d *database) attach(c ref) {
	lits := d.lits(c)
	if len(lits) == 2 {
		c |= binaryBit
	}
	d.watches[lits[0]] = append(d.watches[lits[0]], watch{lits[1], c})
	d.watches[lits[1]] = append(d.watches[lits[1]], watch{lits[0], c})
}

// Require adds a constraint before the search. It must not have a variable twice.
func (s *Solver) Require(loser Player, constraint ...game.Lit) {
	c := s.store(loser, constraint, 0)
	s.given = ref(len(s.arena))
	s.meter.Add(16 + 3*len(constraint))
	lits := s.lits(c)
	anchor := -1
	for i, l := range lits {
		if s.owner(l) == loser && (anchor < 0 || s.level(l) > s.level(lits[anchor])) {
			anchor = i
		}
	}
	if anchor < 0 {
		s.lose(c)
		return
	}
	lits[0], lits[anchor] = lits[anchor], lits[0]
	partner := 1 + slices.IndexFunc(lits[1:], func(l game.Lit) bool { return s.level(l) <= s.level(lits[0]) })
	switch {
	case partner > 0:
		lits[1], lits[partner] = lits[partner], lits[1]
		s.attach(c)
	case slices.ContainsFunc(lits, func(l game.Lit) bool { return s.values[l] == logic.True }):
	case s.values[lits[0]] == logic.Open:
		s.assign(lits[0], c)
	default:
		s.lose(c)
	}
}

// lose notes a given constraint that is a loss before any decision.
func (s *Solver) lose(c ref) {
	s.loss = c
	if s.loser(c) == Universal {
		s.postponed = append(s.postponed, origin{0, c})
	}
}

// reduceDatabase forgets, of each player's constraints that were not used since the last time,
// the three quarters of highest glue. It runs before any decision.
func (s *Solver) reduceDatabase() {
	s.reductions++
	s.nextReduction = s.conflicts + tuning.SearchFirstReduction + s.reductions*tuning.SearchReductionGrowth
	for _, l := range s.trail {
		s.arena[s.origins[l.Var()].reason+infoWord] |= used
	}
	var idle [2][]ref
	for _, c := range s.learnt {
		if s.arena[c+infoWord]&used == 0 && s.glue(c) > tuning.SearchKeptGlue {
			idle[s.loser(c)] = append(idle[s.loser(c)], c)
		}
		s.arena[c+infoWord] &^= used
	}
	for _, refs := range idle {
		slices.SortFunc(refs, func(a, b ref) int {
			return cmp.Or(s.glue(b)-s.glue(a), cmp.Compare(s.arena[b], s.arena[a]), cmp.Compare(a, b))
		})
		for _, c := range refs[:len(refs)*3/4] {
			s.arena[c+infoWord] |= garbage
		}
	}
	s.compact()
	if s.Observer != nil {
		s.Observer.Keep(func() (live []ID) {
			for _, c := range s.learnt {
				live = append(live, s.id(c))
			}
			return live
		})
	}
}

func (s *Solver) compact() {
	for l, watches := range s.watches {
		s.watches[l] = slices.DeleteFunc(watches, func(w watch) bool { return w.constraint&^binaryBit >= s.given })
	}
	to := s.given
	kept := s.learnt[:0]
	for _, c := range s.learnt {
		if s.arena[c+infoWord]&garbage != 0 {
			continue
		}
		size := copy(s.arena[to:], s.arena[c:c+headerWords+ref(s.arena[c])])
		for _, l := range s.lits(to) {
			if o := &s.origins[l.Var()]; o.reason == c && s.values[l] == logic.True {
				o.reason = to
			}
		}
		if s.glue(to) > 0 {
			s.attach(to)
		}
		kept = append(kept, to)
		to = to + ref(size)
	}
	s.meter.Add(len(s.arena) / 2)
	s.arena = s.arena[:to]
	s.learnt = kept
}
