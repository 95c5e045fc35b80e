package search

import (
	"cmp"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/engine/game"
)

// ref is the index of a constraint in the arena.
type ref uint32

const (
	// noReason is the reason that is stored for a decision literal. It also serves as the value
	// that means "no constraint".
	noReason ref = 0
	// unexplained is the reason of a literal that was assigned by the Theory. Solver.explain builds
	// the real reason if learning needs it.
	unexplained ref = 1
	// binaryBit is set in the watch-list entries of a binary constraint. Propagation handles such
	// an entry without reading the constraint from the arena.
	binaryBit ref = 1 << 31
)

// A constraint in the arena is three header words, followed by its literals.
const (
	sizeWord = iota
	infoWord
	idWord
	headerWords
)

// info is a header word. Its lowest bit is the constraint's player, the next two bits are flags,
// and the rest is the glue. The glue of an input constraint is zero.
type info = game.Lit

const (
	// garbage marks a constraint that is temporary, or is about to be deleted.
	garbage info = 2 << iota
	// used marks a constraint that took part in a derivation since the last reduction of the
	// learnt-constraint database.
	used
	glueShift = 3
)

func withGlue(glue int) info { return info(glue) << glueShift }

// database stores the clauses and negated cubes, and watches the first two literals of each. One
// watched literal belongs to the constraint's player: it is existential in a clause, and universal
// in a cube. The other watched literal belongs to the same player, or is outer to the first.
type database struct {
	arena []game.Lit
	// watches is indexed by literal.
	watches [][]watch
	learnt  []ref
	// permanentEnd is the index in the arena at which the input constraints end.
	permanentEnd ref
	lastID       ID
	// nextReduction is the number of conflicts at which the database is next reduced.
	nextReduction int
	reductions    int
}

// watch is an entry of a watch list. It holds a constraint, and one of the constraint's literals,
// called the blocker. If the blocker is true, propagation need not read the constraint.
type watch struct {
	blocker    game.Lit
	constraint ref
}

func newDatabase(variables int) database {
	// The references noReason and `unexplained` point to the start of the arena, although they
	// stand for no constraint. Some code sets a flag in a constraint's header without checking for
	// these two references. The start of the arena is left unused, so that such a write is
	// harmless.
	const reserved = unexplained + headerWords
	// Most watch lists stay short, so they start as slices of one array.
	const firstCapacity = 3
	watches := make([][]watch, 2*variables)
	backing := make([]watch, firstCapacity*len(watches))
	for l := range watches {
		watches[l] = backing[:0:firstCapacity]
		backing = backing[firstCapacity:]
	}
	return database{
		arena:         make([]game.Lit, reserved),
		permanentEnd:  reserved,
		watches:       watches,
		nextReduction: tuning.SearchFirstReduction,
	}
}

func (d *database) size(c ref) ref { return ref(d.arena[c+sizeWord]) }

func (d *database) lits(c ref) []game.Lit {
	return d.arena[c+headerWords : c+headerWords+ref(d.arena[c+sizeWord])]
}

func (d *database) loser(c ref) Player { return Player(d.arena[c+infoWord] & 1) }

func (d *database) id(c ref) ID { return ID(d.arena[c+idWord]) }

func (d *database) glue(c ref) int { return int(d.arena[c+infoWord] >> glueShift) }

func (d *database) has(c ref, flag info) bool { return d.arena[c+infoWord]&flag != 0 }

func (d *database) set(c ref, flag info) { d.arena[c+infoWord] |= flag }

// store appends a constraint to the arena, without watching it.
func (d *database) store(loser Player, lits []game.Lit, flags info) ref {
	c := ref(len(d.arena))
	d.lastID++
	d.arena = flat.Reserve(d.arena, headerWords+len(lits))
	d.arena = append(d.arena, game.Lit(len(lits)), flags|info(loser), game.Lit(d.lastID))
	d.arena = append(d.arena, lits...)
	return c
}

func (d *database) attach(c ref) {
	lits := d.lits(c)
	if len(lits) == 2 {
		c |= binaryBit
	}
	d.watches[lits[0]] = append(d.watches[lits[0]], watch{blocker: lits[1], constraint: c})
	d.watches[lits[1]] = append(d.watches[lits[1]], watch{blocker: lits[0], constraint: c})
}

// Require adds an input constraint before the search starts. The constraint is a clause if loser is
// Existential, and a negated cube if loser is Universal. No variable may occur twice in the
// constraint.
func (s *Solver) Require(loser Player, constraint ...game.Lit) {
	c := s.store(loser, constraint, 0)
	s.permanentEnd = ref(len(s.arena))
	s.meter.Add(16 + 3*len(constraint))
	lits := s.lits(c)
	innermostOwn := -1
	for i, l := range lits {
		if s.owner(l) == loser && (innermostOwn < 0 || s.level(l) > s.level(lits[innermostOwn])) {
			innermostOwn = i
		}
	}
	if innermostOwn < 0 {
		s.loseAtRoot(c)
		return
	}
	lits[0], lits[innermostOwn] = lits[innermostOwn], lits[0]
	survivesReduction := func(l game.Lit) bool { return s.level(l) <= s.level(lits[0]) }
	partner := 1 + slices.IndexFunc(lits[1:], survivesReduction)
	switch {
	case partner > 0:
		lits[1], lits[partner] = lits[partner], lits[1]
		s.attach(c)
	case slices.ContainsFunc(lits, s.isTrue):
	case s.values[lits[0]] == logic.Open:
		s.assign(lits[0], c)
	default:
		s.loseAtRoot(c)
	}
}

// loseAtRoot records that the input constraint c is conflicting before any decision has been made.
func (s *Solver) loseAtRoot(c ref) {
	s.rootLoss = c
	if s.loser(c) == Universal {
		s.pendingCubes = append(s.pendingCubes, pendingCube{cube: c})
	}
}

// reduceDatabase deletes learnt constraints. Of each player's constraints that were not used since
// the last reduction, it deletes the three quarters with the highest glue. No decision may be in effect.
func (s *Solver) reduceDatabase() {
	s.reductions++
	s.nextReduction = s.conflicts + tuning.SearchFirstReduction + s.reductions*tuning.SearchReductionGrowth
	for _, l := range s.trail {
		s.set(s.origins[l.Var()].reason, used)
	}
	var idleByPlayer [2][]ref
	for _, c := range s.learnt {
		if !s.has(c, used) && s.glue(c) > tuning.SearchKeptGlue {
			idleByPlayer[s.loser(c)] = append(idleByPlayer[s.loser(c)], c)
		}
		s.arena[c+infoWord] &^= used
	}
	worstFirst := func(a, b ref) int {
		return cmp.Or(s.glue(b)-s.glue(a), cmp.Compare(s.size(b), s.size(a)), cmp.Compare(a, b))
	}
	for _, idle := range idleByPlayer {
		slices.SortFunc(idle, worstFirst)
		for _, c := range idle[:len(idle)*3/4] {
			s.set(c, garbage)
		}
	}
	s.compact()
	if s.Observer != nil {
		s.Observer.Keep(s.learntIDs)
	}
}

func (s *Solver) learntIDs() (ids []ID) {
	for _, c := range s.learnt {
		ids = append(ids, s.id(c))
	}
	return ids
}

// compact removes the learnt constraints that are marked as garbage from the arena, and closes the
// gaps. It then rebuilds the watches of the remaining learnt constraints.
func (s *Solver) compact() {
	isLearnt := func(w watch) bool { return w.constraint&^binaryBit >= s.permanentEnd }
	for l, watches := range s.watches {
		s.watches[l] = slices.DeleteFunc(watches, isLearnt)
	}
	to := s.permanentEnd
	kept := s.learnt[:0]
	for _, c := range s.learnt {
		if s.has(c, garbage) {
			continue
		}
		words := copy(s.arena[to:], s.arena[c:c+headerWords+s.size(c)])
		for _, l := range s.lits(to) {
			if o := &s.origins[l.Var()]; o.reason == c && s.isTrue(l) {
				o.reason = to
			}
		}
		// A learnt constraint with a glue of zero becomes a unit by universal or existential
		// reduction, and so is not watched.
		if s.glue(to) > 0 {
			s.attach(to)
		}
		kept = append(kept, to)
		to += ref(words)
	}
	s.meter.Add(len(s.arena) / 2)
	s.arena = s.arena[:to]
	s.learnt = kept
}
