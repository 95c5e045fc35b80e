package sat

import (
	"cmp"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
)

// ref is the place of a clause in the arena: a size, an info word, the place
// where the last search for a watch ended, then the literals.
type ref uint32

const (
	noReason ref = 0
	// binaryBit marks the watches of binary clauses, which need no visit.
	binaryBit ref = 1 << 31

	infoWord    = 1
	searchWord  = 2
	headerWords = 3
)

// The info word. Given clauses have glue zero.
const (
	garbageBit = 1 << 0
	usedShift  = 1
	usedMask   = 3 << usedShift
	glueShift  = 3
)

type watch struct {
	blocker logic.Lit
	clause  ref
}

func (s *Solver) lits(c ref) []logic.Lit {
	return s.arena[c+headerWords : c+headerWords+ref(s.arena[c])]
}

func (s *Solver) glue(c ref) int { return int(s.arena[c+infoWord] >> glueShift) }

func (s *Solver) store(lits []logic.Lit, glue int) ref {
	c := ref(len(s.arena))
	s.arena = append(append(flat.Reserve(s.arena, headerWords+len(lits)), logic.Lit(len(lits)), 0, 2), lits...)
	if glue > 0 {
		s.markUsed(c, glue)
		s.learnts = append(s.learnts, c)
	}
	return c
}

func (s *Solver) markUsed(c ref, glue int) {
	used := 1
	if glue <= tuning.SATTierGlue {
		used = 2
	}
	s.arena[c+infoWord] = logic.Lit(glue<<glueShift | used<<usedShift)
}

func (s *Solver) attach(c ref) {
	lits := s.lits(c)
	if len(lits) == 2 {
		c |= binaryBit
	}
	s.watch(lits[0], watch{lits[1], c})
	s.watch(lits[1], watch{lits[0], c})
}

// watch cuts a list's first few places from a shared block, which spares most
// literals any allocation of their own.
func (s *Solver) watch(l logic.Lit, w watch) {
	const first, block = 4, 1024
	if s.watches[l] == nil {
		if len(s.spare) == 0 {
			s.spare = make([]watch, min(block, first*len(s.watches)))
		}
		s.watches[l] = s.spare[:0:first]
		s.spare = s.spare[first:]
	}
	s.watches[l] = append(s.watches[l], w)
}

// reduce forgets the less useful three quarters of the learnt clauses that
// have not been used lately.
func (s *Solver) reduce() {
	var idle []ref
	for _, c := range s.learnts {
		switch info := &s.arena[c+infoWord]; {
		case *info&usedMask != 0:
			*info -= 1 << usedShift
		case s.glue(c) > tuning.SATCoreGlue && s.arena[c] > 2:
			idle = append(idle, c)
		}
	}
	slices.SortFunc(idle, func(a, b ref) int {
		return cmp.Or(s.glue(b)-s.glue(a), cmp.Compare(s.arena[b], s.arena[a]), cmp.Compare(a, b))
	})
	for _, c := range idle[:len(idle)*3/4] {
		s.arena[c+infoWord] |= garbageBit
	}
	s.collect()
}

// collect drops garbage and what the root assignment satisfies or falsifies,
// and watches the rest afresh, binary clauses first. It runs at the root, after
// propagation.
func (s *Solver) collect() {
	s.meter.Add(len(s.arena) / 2)
	var ids clauseIDs
	if a := s.antecedents; a != nil {
		s.traceUnits()
		ids = a.ids
		a.ids = make(clauseIDs, 0, len(a.ids))
		defer a.Prune(a.live)
	}
	for _, l := range s.trail[s.loggedUnits:] {
		// The unit must outlive its reason.
		if o := &s.origins[l.Var()]; o.reason != noReason {
			o.reason = noReason
			s.logLearnt([]logic.Lit{l})
		}
	}
	s.loggedUnits = len(s.trail)
	s.learnts = s.learnts[:0]
	to := ref(1)
	for c := ref(1); int(c) < len(s.arena); {
		from := c
		lits := s.lits(c)
		info := s.arena[c+infoWord]
		c += headerWords + ref(len(lits))
		learnt := info>>glueShift > 0
		if info&garbageBit != 0 || slices.ContainsFunc(lits, s.Value) {
			if learnt && s.Log != nil {
				s.Log.Forget(lits)
			}
			continue
		}
		if ids != nil {
			s.antecedents.ids.set(to, s.withoutFixed(ids.of(from), lits))
		}
		lits = s.withoutFalse(lits, learnt)
		copy(s.arena[to+headerWords:], lits)
		s.arena[to], s.arena[to+infoWord], s.arena[to+searchWord] = logic.Lit(len(lits)), info, 2
		if learnt {
			s.learnts = append(s.learnts, to)
		}
		to += headerWords + ref(len(lits))
	}
	s.arena = s.arena[:to]
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	for _, binary := range [...]bool{true, false} {
		for c := ref(1); c < to; c += headerWords + ref(s.arena[c]) {
			if (s.arena[c] == 2) == binary {
				s.attach(c)
			}
		}
	}
}

func (s *Solver) withoutFalse(lits []logic.Lit, learnt bool) []logic.Lit {
	s.clause = s.clause[:0]
	for _, l := range lits {
		if s.values[l] == logic.Open {
			s.clause = append(s.clause, l)
		}
	}
	if learnt && s.Log != nil && len(s.clause) < len(lits) {
		s.Log.Learn(s.clause)
		s.Log.Forget(lits)
	}
	return s.clause
}

func (s *Solver) logLearnt(clause []logic.Lit) {
	if s.Log != nil {
		s.Log.Learn(clause)
	}
}

// Drop forgets all clauses with some variables, which must not be used again. What was learnt from these clauses about
// other variables stays. The solver must keep no antecedents and no log.
func (s *Solver) Drop(dropped func(logic.Var) bool) {
	s.backtrack(0)
	s.refuted = s.refuted || s.propagate() != noReason
	if s.refuted {
		return
	}
	unwanted := func(l logic.Lit) bool { return s.values[l] == logic.Open && dropped(l.Var()) }
	for c := ref(1); int(c) < len(s.arena); c += headerWords + ref(s.arena[c]) {
		if slices.ContainsFunc(s.lits(c), unwanted) {
			s.arena[c+infoWord] |= garbageBit
		}
	}
	s.collect()
	for v := range logic.Var(s.Vars()) {
		if unwanted(v.Pos()) {
			s.assign(v.Pos(), noReason)
		}
	}
}
