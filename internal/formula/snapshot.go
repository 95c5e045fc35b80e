package formula

import (
	"slices"

	"qprep/internal/formula/proof"
)

// Snapshot is an earlier state of the formula, with its witness stack and its proof. Each snapshot
// must end in Commit or Restore, and the latest must end first.
type Snapshot struct {
	state   state
	touched []topics
	// rules and fixed are the lengths of the witness stack and of the list of assignments.
	rules int
	fixed int
	names nameMark
	proof proof.Mark
}

// Snapshot saves the current state. It changes the Layout.
func (f *Formula) Snapshot() *Snapshot {
	f.compact()
	s := &Snapshot{
		state:   f.cloneState(),
		touched: slices.Clone(f.touched),
		rules:   f.Rules.Len(),
		fixed:   len(f.fixed),
		names:   f.Names.mark(),
	}
	f.Memory.snapshots += s.bytes()
	if f.Proof.Wanted() {
		s.proof = f.config.Proof.Hold()
	}
	return s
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
	f.Memory.snapshots -= s.bytes()
	if f.Proof.Wanted() {
		f.config.Proof.Keep()
	}
}

// Restore undoes the changes that were made since a snapshot.
func (f *Formula) Restore(s *Snapshot) {
	f.Memory.snapshots -= s.bytes()
	f.state = s.state
	f.touched = s.touched
	f.Rules.Truncate(s.rules)
	f.fixed = f.fixed[:s.fixed]
	f.Names.restore(s.names)
	if f.Proof.Wanted() {
		f.config.Proof.Withdraw(s.proof)
	}
	f.rebuildLists()
	f.version++
}

func (s *Snapshot) bytes() int64 {
	const bytesPerWord, bytesPerVar = 4, 16
	return bytesPerWord*int64(len(s.state.arena)) + bytesPerVar*int64(len(s.state.levels))
}
