package formula

import (
	"slices"

	"qprep/internal/formula/proof"
)

// Snapshot is an earlier state of the formula. Each must end in Commit or
// Restore, the latest first.
type Snapshot struct {
	state   state
	touched []topics
	rules   int
	fixed   int
	names   nameMark
	proof   proof.Mark
}

// Snapshot saves the current state. It changes the Layout.
func (f *Formula) Snapshot() *Snapshot {
	f.index()
	s := &Snapshot{state: f.state, touched: slices.Clone(f.touched), rules: f.Rules.Len(), fixed: len(f.fixed), names: f.Names.mark()}
	s.state.arena = slices.Clone(f.arena)
	s.state.levels = slices.Clone(f.levels)
	s.state.flags = slices.Clone(f.flags)
	s.state.values = slices.Clone(f.values)
	s.state.fates = slices.Clone(f.fates)
	s.state.conjunctions = slices.Clone(f.conjunctions)
	f.Memory.snapshots += s.bytes()
	if f.Proof.Wanted() {
		s.proof = f.config.Proof.Hold()
	}
	return s
}

// Commit gives up a snapshot and keeps what happened since.
func (f *Formula) Commit(s *Snapshot) {
	f.Memory.snapshots -= s.bytes()
	if f.Proof.Wanted() {
		f.config.Proof.Keep()
	}
}

// Restore goes back to a snapshot, in the witness stack and the proof too.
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
	f.recount()
	f.index()
	f.suspectAllPure()
	f.version++
}

func (s *Snapshot) bytes() int64 { return 4*int64(len(s.state.arena)) + 16*int64(len(s.state.levels)) }
