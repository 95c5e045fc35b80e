package sat

import (
	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/sat/resolution"
)

// ref is the index in the arena at which a clause starts.
type ref uint32

const (
	// noReason refers to no clause. The first word of the arena is left unused, so that no clause
	// has the index 0.
	noReason    ref = 0
	firstClause ref = 1
	// binaryBit is set in the watches of a binary clause. The blocker of such a watch is the
	// clause's other literal, so propagation does not have to read the clause.
	binaryBit ref = 1 << 31
)

// A clause in the arena is a header followed by the literals. The first two literals are watched.
const (
	sizeWord    = 0 // the number of literals
	infoWord    = 1 // the bit fields below
	searchWord  = 2 // the index of the literal at which the last search for a new watch ended
	headerWords = 3

	firstUnwatched = 2 // the index of the first literal that is not watched
)

// These constants describe the bit fields of the info word in a clause's header.
const (
	garbageBit = 1 << 0
	// The two bits at usedShift are a counter. It says how many more rounds of clause deletion a
	// learnt clause survives without being used in conflict analysis.
	usedShift = 1
	usedMask  = 3 << usedShift
	// vivifiedBit is set once vivification has tried the clause.
	vivifiedBit = 1 << 3
	// The remaining bits hold the glue (LBD).
	glueShift = 4
)

// givenGlue is the glue (LBD) that is stored for a clause that the caller added. A learnt clause
// has a glue of at least 1.
const givenGlue = 0

// watch is an entry of a literal's watch list. The blocker is another literal of the clause. While
// the blocker is true, propagation skips the clause without reading it.
type watch struct {
	blocker logic.Lit
	clause  ref
}

// database holds the clauses of at least two literals. Unit clauses are only on the trail.
type database struct {
	arena   []logic.Lit
	learnts []ref
	watches [][]watch // indexed by the watched literal
	spare   []watch   // unused memory from which new watch lists get their first capacity
}

func (d *database) size(c ref) int { return int(d.arena[c+sizeWord]) }

func (d *database) lits(c ref) []logic.Lit {
	return d.arena[c+headerWords : c+headerWords+ref(d.arena[c+sizeWord])]
}

func (d *database) glue(c ref) int { return int(d.arena[c+infoWord] >> glueShift) }

func (d *database) isLearnt(c ref) bool { return d.glue(c) != givenGlue }

func (d *database) isGarbage(c ref) bool { return d.arena[c+infoWord]&garbageBit != 0 }

func (d *database) markGarbage(c ref) { d.arena[c+infoWord] |= garbageBit }

func (d *database) isVivified(c ref) bool { return d.arena[c+infoWord]&vivifiedBit != 0 }

func (d *database) markVivified(c ref) { d.arena[c+infoWord] |= vivifiedBit }

// after returns the clause that follows c in the arena. After the last clause it returns end().
func (d *database) after(c ref) ref { return c + headerWords + ref(d.size(c)) }

func (d *database) end() ref { return ref(len(d.arena)) }

// insert stores a clause and watches its first two literals. If the solver records a resolution
// proof, id is the ID of the clause in that proof.
func (s *Solver) insert(lits []logic.Lit, glue int, id resolution.ID) ref {
	c := s.end()
	s.arena = flat.Reserve(s.arena, headerWords+len(lits))
	s.arena = append(s.arena, logic.Lit(len(lits)), 0, firstUnwatched)
	s.arena = append(s.arena, lits...)
	if glue != givenGlue {
		s.markUsed(c, glue)
		s.learnts = append(s.learnts, c)
	}
	s.attach(c)
	if s.antecedents != nil {
		s.antecedents.ids.set(c, id)
	}
	return c
}

// markUsed sets the glue of a learnt clause, and protects the clause from the next round of clause
// deletion. A clause of low glue is protected from the next two rounds.
func (d *database) markUsed(c ref, glue int) {
	used := 1
	if glue <= tuning.SATTierGlue {
		used = 2
	}
	flags := d.arena[c+infoWord] & vivifiedBit
	d.arena[c+infoWord] = flags | logic.Lit(glue<<glueShift|used<<usedShift)
}

// attach watches the first two literals of a clause.
func (d *database) attach(c ref) {
	lits := d.lits(c)
	if len(lits) == 2 {
		c |= binaryBit
	}
	d.watch(lits[0], watch{blocker: lits[1], clause: c})
	d.watch(lits[1], watch{blocker: lits[0], clause: c})
}

// watch appends w to the watch list of l. A new list is cut from a shared block of memory, so that
// the many short lists need no allocation of their own.
func (d *database) watch(l logic.Lit, w watch) {
	const (
		firstCapacity = 4
		blockSize     = 1024
	)
	if d.watches[l] == nil {
		if len(d.spare) == 0 {
			d.spare = make([]watch, min(blockSize, firstCapacity*len(d.watches)))
		}
		d.watches[l] = d.spare[:0:firstCapacity]
		d.spare = d.spare[firstCapacity:]
	}
	d.watches[l] = append(d.watches[l], w)
}
