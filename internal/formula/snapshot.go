package formula

import (
	"slices"

	"qprep/internal/base/work"
	"qprep/internal/formula/proof"
)

// Snapshot is an earlier state of the formula, with its witness stack and its proof. Each snapshot
// must end in Commit or Restore, and the latest must end first.
type Snapshot struct {
	*Bookmark
	proof proof.Mark
}

// Bookmark is an earlier state of the formula with its witness stack, but without its proof.
type Bookmark struct {
	state   state
	touched []topics
	// rules and fixed are the lengths of the witness stack and of the list of assignments.
	rules int
	fixed int
	names nameMark
}

// Snapshot saves the current state. It changes the Layout.
func (f *Formula) Snapshot() *Snapshot {
	f.compact()
	s := &Snapshot{Bookmark: f.Bookmark()}
	f.Memory.snapshots += s.Bytes()
	if f.Proof.Wanted() {
		s.proof = f.config.Proof.Hold()
	}
	return s
}

// Bookmark saves the current state. It leaves the formula, its meter and its memory as they are.
func (f *Formula) Bookmark() *Bookmark {
	return &Bookmark{
		state:   f.cloneState(),
		touched: slices.Clone(f.touched),
		rules:   f.Rules.Len(),
		fixed:   len(f.fixed),
		names:   f.Names.mark(),
	}
}

// CopyForReading returns a copy of the prefix and the clauses, with a meter of its own. Another
// goroutine may read the copy and mark its clauses, but may not apply any step to it.
func (f *Formula) CopyForReading(meter *work.Meter) *Formula {
	c := &Formula{Meter: meter, state: f.cloneState(), outer: f.outer}
	c.occurrences = occurrences{
		pool:      slices.Clone(f.occurrences.pool),
		lists:     slices.Clone(f.occurrences.lists),
		occurring: slices.Clone(f.occurrences.occurring),
	}
	return c
}

// cloneState copies the tables that steps change in place. The dependency sets only ever grow.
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

// Commit discards a snapshot and keeps the changes that were made since.
func (f *Formula) Commit(s *Snapshot) {
	f.Memory.snapshots -= s.Bytes()
	if f.Proof.Wanted() {
		f.config.Proof.Keep()
	}
}

// Restore undoes the changes that were made since a snapshot.
func (f *Formula) Restore(s *Snapshot) {
	f.Memory.snapshots -= s.Bytes()
	if f.Proof.Wanted() {
		f.config.Proof.Withdraw(s.proof)
	}
	f.ReturnTo(s.Bookmark)
}

// ReturnTo undoes the changes that were made since a bookmark, but leaves their lines in the proof.
// It may be called only once for a bookmark, and not after a return to an earlier state.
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
