// Package sat is an incremental CDCL solver with assumptions, cores and work
// budgets.
//
// It alternates a focused mode (move-to-front queue, restarts by glue) with a
// stable one (activity heap, rare restarts, target phases), keeps learnt
// clauses in tiers by glue, and leaves its trail in place between calls, so
// that a call pays only for the assumptions that changed. It never eliminates
// variables: every learnt clause follows by unit propagation from earlier ones.
//
// See Eén and Sörensson, "An Extensible SAT-solver" (SAT 2003), and for the two modes Biere and
// Fleury, "Chasing Target Phases" (POS 2020).
package sat

import (
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/sat/branching"
	"qprep/internal/sat/resolution"
)

// Log receives the learnt clauses, in an order in which each follows by unit
// propagation from the given clauses and the learnt ones not yet forgotten.
type Log interface {
	Learn(clause []logic.Lit)
	Forget(clause []logic.Lit)
}

// depth is a decision level.
type depth int32

// origin says when and why a variable was assigned.
type origin struct {
	depth  depth
	reason ref
}

// Solver holds a growing set of clauses. Create it with New.
type Solver struct {
	// Log, if set, must be set before the first clause is added.
	Log Log
	// MaxBytes, if positive, makes Solve give up when the clauses outgrow it.
	MaxBytes int64

	meter   *work.Meter
	arena   []logic.Lit
	learnts []ref
	watches [][]watch // by literal
	spare   []watch   // where short watch lists are cut from
	values  []logic.Value
	origins []origin
	trail   []logic.Lit
	starts  []int // where each decision level starts on the trail
	head    int   // first literal not yet propagated

	assumptions []logic.Lit
	core        []logic.Lit
	refuted     bool
	// antecedents is nil unless they are kept.
	antecedents *Antecedents

	analysis
	phases
	schedule
	queue branching.Order
	heap  heap
}

// New returns an empty solver whose work is counted and limited by meter.
func New(meter *work.Meter) *Solver {
	s := &Solver{meter: meter, arena: make([]logic.Lit, 1, 256)}
	s.heap.increment = 1
	s.begin()
	return s
}

// Vars returns the number of variables.
func (s *Solver) Vars() int { return len(s.origins) }

// Conflicts returns the number of conflicts in all calls so far.
func (s *Solver) Conflicts() int { return s.conflicts }

// Bytes estimates the memory in use.
func (s *Solver) Bytes() int64 {
	const perWord, perVar = 10, 160 // a word brings its share of watches and slack
	bytes := int64(len(s.arena))*perWord + int64(s.Vars())*perVar
	if s.antecedents != nil {
		bytes += s.antecedents.Bytes()
	}
	return bytes
}

// NewVar adds a variable.
func (s *Solver) NewVar() logic.Var {
	v := logic.Var(len(s.origins))
	s.meter.Add(8)
	s.origins = append(flat.Reserve(s.origins, 1), origin{})
	s.values = append(s.values, logic.Open, logic.Open)
	s.watches = append(flat.Reserve(s.watches, 2), nil, nil)
	s.marks = append(s.marks, 0)
	s.lastConflict = append(s.lastConflict, uint32(s.conflicts))
	s.addPhases()
	s.queue.Add(v, 0)
	s.heap.add(v)
	return v
}

// Add adds a clause over existing variables. It ends the validity of a model.
func (s *Solver) Add(clause ...logic.Lit) {
	if s.refuted {
		return
	}
	s.meter.Add(2*len(clause) + 8)
	lits := append(s.clause[:0], clause...)
	slices.Sort(lits)
	lits = slices.Compact(lits)
	s.clause = lits
	var id resolution.ID
	if s.antecedents != nil {
		id = s.traceGiven(lits)
	}
	kept := lits[:0]
	for i, l := range lits {
		fixed := s.Fixed(l)
		if fixed == logic.True || i+1 < len(lits) && lits[i+1] == l.Not() {
			return
		}
		if fixed == logic.Open {
			kept = append(kept, l)
		}
	}
	switch len(kept) {
	case 0:
		s.refuted = true
		if s.antecedents != nil {
			s.antecedents.Refutation = id
		}
	case 1:
		s.backtrack(0)
		s.assign(kept[0], noReason)
		s.antecedents.note(noReason, kept[0], id)
	default:
		s.makeWatchable(kept)
		c := s.store(kept, 0)
		s.attach(c)
		s.antecedents.note(c, kept[0], id)
	}
}

// makeWatchable puts two literals that are not false first, undoing as little
// of the trail as that takes.
func (s *Solver) makeWatchable(lits []logic.Lit) {
	for i := range 2 {
		for j := i + 1; j < len(lits) && s.values[lits[i]] == logic.False; j++ {
			if s.values[lits[j]] != logic.False || s.depthOf(lits[j]) > s.depthOf(lits[i]) {
				lits[i], lits[j] = lits[j], lits[i]
			}
		}
	}
	if s.values[lits[1]] == logic.False {
		s.backtrack(s.depthOf(lits[1]) - 1)
	}
}

// Solve decides the clauses under the assumptions. It returns Open when the
// meter is spent; a later call carries on with what was learnt.
func (s *Solver) Solve(assumptions ...logic.Lit) logic.Value {
	shared := 0
	for shared < min(len(assumptions), len(s.assumptions)) && assumptions[shared] == s.assumptions[shared] {
		shared++
	}
	s.meter.Add(len(assumptions)/8 + 1)
	s.backtrack(depth(shared))
	s.assumptions = append(s.assumptions[:shared], assumptions[shared:]...)
	s.core = s.core[:0]
	return s.search()
}

// Value returns the value of l in the model that Solve just found.
func (s *Solver) Value(l logic.Lit) bool { return s.values[l] == logic.True }

// Chosen reports whether a variable's value in that model is a decision, and so was left free by those before.
func (s *Solver) Chosen(v logic.Var) bool {
	return s.origins[v].reason == noReason && int(s.origins[v].depth) > len(s.assumptions)
}

// Idle returns the number of conflicts since a variable last had a part in one.
func (s *Solver) Idle(v logic.Var) int { return int(uint32(s.conflicts) - s.lastConflict[v]) }

// Fixed returns the value that the clauses alone are known to force on l.
func (s *Solver) Fixed(l logic.Lit) logic.Value {
	if s.values[l] != logic.Open && s.depthOf(l) == 0 {
		return s.values[l]
	}
	return logic.Open
}

// Core returns assumptions that together contradict the clauses, after Solve
// returned False. It is valid until the next call.
func (s *Solver) Core() []logic.Lit { return s.core }

// Prefer makes l the value that its variable is tried with next.
func (s *Solver) Prefer(l logic.Lit) {
	value := logic.ValueOf(!l.Negative())
	s.saved[l.Var()] = value
	s.target[l.Var()] = value
}

// Insist makes l the value that its variable is always tried with first.
func (s *Solver) Insist(l logic.Lit) { s.forced[l.Var()] = logic.ValueOf(!l.Negative()) }

// Reset undoes all decisions, so that the next call starts from the preferred
// values and not from the last trail.
func (s *Solver) Reset() { s.backtrack(0) }

func (s *Solver) depth() depth { return depth(len(s.starts)) }

func (s *Solver) depthOf(l logic.Lit) depth { return s.origins[l.Var()].depth }

func (s *Solver) assign(l logic.Lit, reason ref) {
	s.values[l], s.values[l.Not()] = logic.True, logic.False
	s.origins[l.Var()] = origin{s.depth(), reason}
	s.trail = append(s.trail, l)
}

func (s *Solver) backtrack(to depth) {
	if s.depth() <= to {
		return
	}
	start := s.starts[to]
	s.meter.Add((len(s.trail) - start) / 2)
	for _, l := range s.trail[start:] {
		v := l.Var()
		s.saved[v] = s.values[v.Pos()]
		s.values[l], s.values[l.Not()] = logic.Open, logic.Open
		if s.stable {
			s.heap.push(v)
		} else {
			s.queue.Release(v)
		}
	}
	s.trail = s.trail[:start]
	s.starts = s.starts[:to]
	s.head = min(s.head, start)
}
