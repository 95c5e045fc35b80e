// Package sat is an incremental CDCL solver with assumptions, cores and work budgets.
//
// The search alternates between two modes. Focused mode takes its decisions from a move-to-front
// queue and restarts often. Stable mode takes them from a heap of activities, restarts rarely and
// follows target phases. The trail stays in place between calls of Solve, so a call propagates
// only the assumptions that differ from the previous call's.
//
// Learnt clauses are minimized, vivified (vivify.go), and kept in tiers by their glue (reduce.go).
// The solver never eliminates a variable. Every learnt clause follows by unit propagation from
// earlier clauses, so the learnt clauses can be copied into a QRAT proof.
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

// Log receives the learnt clauses as a DRUP proof. Each learnt clause follows by unit propagation
// from the added clauses and the learnt clauses that have not been forgotten.
type Log interface {
	Learn(clause []logic.Lit)
	Forget(clause []logic.Lit)
}

// Solver holds a growing set of clauses. Create it with New.
type Solver struct {
	// Log is optional. It must be set before the first clause is added.
	Log Log
	// MaxBytes, if positive, makes Solve return Open once the solver uses more memory than this.
	MaxBytes int64

	meter *work.Meter
	// assumptions are the arguments of the latest call of Solve. Assumption i is decided at
	// decision level i+1.
	assumptions []logic.Lit
	core        []logic.Lit
	// refuted is true once the clauses are known to be unsatisfiable without any assumption.
	refuted bool
	// antecedents is nil unless KeepAntecedents was called.
	antecedents *Antecedents
	recorder    recorder
	// vivified counts the learnt clauses that vivification has shortened.
	vivified int

	database
	assignment
	analysis
	phases
	schedule
	queue branching.Order // the decision order of focused mode
	heap  heap            // the decision order of stable mode
}

// New returns a solver without variables or clauses. The meter counts and limits its work.
func New(meter *work.Meter) *Solver {
	s := &Solver{meter: meter, schedule: newSchedule()}
	s.arena = make([]logic.Lit, firstClause, 256)
	s.heap.increment = 1
	return s
}

// Vars returns the number of variables.
func (s *Solver) Vars() int { return len(s.origins) }

// Conflicts returns the number of conflicts in all calls of Solve so far.
func (s *Solver) Conflicts() int { return s.conflicts }

// Bytes estimates the memory in use.
func (s *Solver) Bytes() int64 {
	const (
		perWord = 10 // a word of the arena, with its share of the watches and of spare capacity
		perVar  = 160
	)
	bytes := int64(len(s.arena))*perWord + int64(s.Vars())*perVar
	if s.antecedents != nil {
		bytes += s.antecedents.Bytes()
	}
	return bytes
}

// NewVar adds a variable. Variables are numbered from 0 in the order in which they are added.
func (s *Solver) NewVar() logic.Var {
	v := logic.Var(len(s.origins))
	s.meter.Add(8)
	s.origins = append(flat.Reserve(s.origins, 1), origin{})
	s.values = append(s.values, logic.Open, logic.Open)
	s.watches = append(flat.Reserve(s.watches, 2), nil, nil)
	s.trail = flat.Reserve(s.trail, s.Vars()-len(s.trail))
	s.marks = append(s.marks, 0)
	s.lastConflict = append(s.lastConflict, uint32(s.conflicts))
	s.addPhases()
	s.queue.Add(v, 0)
	if s.stable {
		s.heap.fit(s.Vars())
		s.heap.push(v)
	}
	return v
}

// Add adds a clause over existing variables. Afterwards Value no longer gives a model.
func (s *Solver) Add(clause ...logic.Lit) {
	s.recorder.call(s, "", clause...)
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
		tautology := i+1 < len(lits) && lits[i+1] == l.Not()
		if fixed == logic.True || tautology {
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
		s.assertUnit(kept[0], id)
	default:
		s.makeWatchable(kept)
		s.insert(kept, givenGlue, id)
	}
}

// makeWatchable moves two literals that are not false to the front of a new clause. If the clause
// has no two such literals, makeWatchable first backtracks just far enough to get two.
func (s *Solver) makeWatchable(lits []logic.Lit) {
	for i := range 2 {
		for j := i + 1; j < len(lits) && s.values[lits[i]] == logic.False; j++ {
			if s.values[lits[j]] != logic.False || s.levelOf(lits[j]) > s.levelOf(lits[i]) {
				lits[i], lits[j] = lits[j], lits[i]
			}
		}
	}
	if s.values[lits[1]] == logic.False {
		s.backtrack(s.levelOf(lits[1]) - 1)
	}
}

// Solve decides whether the clauses are satisfiable under the assumptions. It returns Open when
// the meter is spent. A later call continues with the clauses learnt so far.
func (s *Solver) Solve(assumptions ...logic.Lit) logic.Value {
	shared := commonPrefix(assumptions, s.assumptions)
	s.meter.Add(len(assumptions)/8 + 1)
	s.backtrack(decisionLevel(shared))
	s.assumptions = append(s.assumptions[:shared], assumptions[shared:]...)
	s.core = s.core[:0]
	result := s.search()
	s.recorder.solved(s, result)
	return result
}

// commonPrefix returns the length of the longest common prefix of a and b.
func commonPrefix(a, b []logic.Lit) int {
	length := 0
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	return length
}

// Value reports whether l is true in the model that Solve has just found.
func (s *Solver) Value(l logic.Lit) bool { return s.values[l] == logic.True }

// Chosen reports whether v got its value in the current model by a decision, and not by an
// assumption or by propagation.
func (s *Solver) Chosen(v logic.Var) bool {
	return s.origins[v].reason == noReason && int(s.origins[v].level) > len(s.assumptions)
}

// Idle returns the number of conflicts since conflict analysis last met v.
func (s *Solver) Idle(v logic.Var) int { return int(uint32(s.conflicts) - s.lastConflict[v]) }

// Fixed returns the value of l if the solver has derived it from the clauses alone, without
// assumptions. Otherwise it returns Open.
func (s *Solver) Fixed(l logic.Lit) logic.Value {
	if s.values[l] != logic.Open && s.levelOf(l) == 0 {
		return s.values[l]
	}
	return logic.Open
}

// Core may be called after Solve has returned False. It returns a sorted subset of the assumptions
// that contradicts the clauses. The slice is valid until the next call of Solve.
func (s *Solver) Core() []logic.Lit { return s.core }

// Reset undoes all decisions. The next call of Solve then follows the phases given to Prefer,
// instead of continuing from the last trail.
func (s *Solver) Reset() {
	s.recorder.call(s, "c reset ")
	s.backtrack(0)
}

// Drop deletes every clause that contains a dropped variable. The caller must not use the dropped
// variables again. Learnt clauses over the other variables stay, even if they were derived from
// deleted clauses. Drop must not be used together with Log or KeepAntecedents.
func (s *Solver) Drop(dropped func(logic.Var) bool) {
	s.recorder.stop()
	s.backtrack(0)
	s.propagateRoot()
	if s.refuted {
		return
	}
	unwanted := func(l logic.Lit) bool { return s.values[l] == logic.Open && dropped(l.Var()) }
	for c := firstClause; c < s.end(); c = s.after(c) {
		if slices.ContainsFunc(s.lits(c), unwanted) {
			s.markGarbage(c)
		}
	}
	s.collect()
	// Each dropped variable is assigned at decision level 0, so that the search never spends a
	// decision on it.
	for v := range logic.Var(s.Vars()) {
		if unwanted(v.Pos()) {
			s.assign(v.Pos(), noReason)
		}
	}
}
