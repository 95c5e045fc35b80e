package formula

import (
	"slices"

	"qprep/internal/base/work"
	"qprep/internal/formula/proof"
)

// Snapshot is a saved state of the formula, which includes the reconstruction stack and
// the position in the proof. Each Snapshot must later be passed to either Formula.Commit or
// Formula.Restore. If several snapshots exist, the newest must be passed first.
type Snapshot struct {
	*Bookmark
	proof proof.Mark
}

// Bookmark is a saved state of the formula and of its reconstruction stack. Unlike a
// Snapshot, it does not record a position in the proof, so returning to a Bookmark leaves the proof
// unchanged.
type Bookmark struct {
	state   state
	touched []topics
	// rules is the length that the reconstruction stack had when the state was saved. `fixed` is
	// the length that the list of assignments had then.
	rules int
	fixed int
	names nameMark
}

// Snapshot saves the formula's current state, so that Restore can undo later changes. It first
// compacts the clause arena, which invalidates all clause references.
func (f *Formula) Snapshot() *Snapshot {
	f.compact()
	s := &Snapshot{Bookmark: f.Bookmark()}
	f.Memory.snapshots += s.Bytes()
	if f.Proof.Wanted() {
		s.proof = f.config.Proof.Hold()
	}
	return s
}

// Bookmark saves the formula's current state, so that ReturnTo can undo later changes. Unlike
// Formula.Snapshot, it moves no clauses, and counts against neither the work budget nor the memory
// limit.
func (f *Formula) Bookmark() *Bookmark {
	return &Bookmark{
		state:   f.cloneState(),
		touched: slices.Clone(f.touched),
		rules:   f.Rules.Len(),
		fixed:   len(f.fixed),
		names:   f.Names.mark(),
	}
}

// CopyForReading returns a copy of the prefix and the clauses. Work on the copy is counted on
// `meter`. Another goroutine may read the copy and set flags on its clauses, but must not simplify
// the copy.
func (f *Formula) CopyForReading(meter *work.Meter) *Formula {
	c := &Formula{Meter: meter, state: f.cloneState(), outer: f.outer}
	c.occurrences = occurrences{
		pool:      slices.Clone(f.occurrences.pool),
		lists:     slices.Clone(f.occurrences.lists),
		occurring: slices.Clone(f.occurrences.occurring),
	}
	return c
}

// cloneState returns a copy of f.state that later changes to the formula do not affect. The list of
// dependency sets is shared and not copied, because existing sets never change.
func (f *Formula) cloneState() state {
	s := f.state
	s.arena = slices.Clone(s.arena)
	s.levels = slices.Clone(s.levels)
	s.flags = slices.Clone(s.flags)
	s.values = slices.Clone(s.values)
	s.fates = slices.Clone(s.fates)
	s.conjunctions = slices.Clone(s.conjunctions)
	return s
}

// Commit discards the saved state s, and keeps all changes that were made to the formula since s
// was saved.
func (f *Formula) Commit(s *Snapshot) {
	f.Memory.snapshots -= s.Bytes()
	if f.Proof.Wanted() {
		f.config.Proof.Keep()
	}
}

// Restore returns the formula and its proof to the saved state s.
func (f *Formula) Restore(s *Snapshot) {
	f.Memory.snapshots -= s.Bytes()
	if f.Proof.Wanted() {
		f.config.Proof.Withdraw(s.proof)
	}
	f.ReturnTo(s.Bookmark)
}

// ReturnTo returns the formula to the saved state b. The proof keeps the lines of the undone steps.
// ReturnTo may be called only once for b, and not after the formula has returned to a state older
// than b.
func (f *Formula) ReturnTo(b *Bookmark) {
	f.state = b.state
	f.touched = b.touched
	f.Rules.Truncate(b.rules)
	f.fixed = f.fixed[:b.fixed]
	f.Names.restore(b.names)
	f.rebuildLists()
	f.version++
}

// Bytes estimates the memory of the saved state.
func (b *Bookmark) Bytes() int64 {
	const bytesPerWord, bytesPerVar = 4, 16
	return bytesPerWord*int64(len(b.state.arena)) + bytesPerVar*int64(len(b.state.levels))
}
