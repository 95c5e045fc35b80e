package formula

import "qprep/internal/base/work"

// Memory is the formula's part of the run's memory account. Techniques reserve memory through it.
type Memory struct {
	f     *Formula
	share work.Allotment
	// snapshots is the size in bytes of the saved copies of the formula that Formula.Snapshot has
	// made, and that have not been committed or restored yet.
	snapshots int64
	starved   bool
}

// Bytes estimates the memory of the formula, with its reconstruction stack.
func (m *Memory) Bytes() int64 {
	const bytesPerWord, bytesPerVar = 4, 48
	words := cap(m.f.arena) + cap(m.f.occurrences.pool)
	return int64(words)*bytesPerWord + int64(m.f.Vars())*bytesPerVar + m.f.Rules.Bytes()
}

// Room returns the number of bytes that a technique may allocate.
func (m *Memory) Room() int64 { return m.share.Most() - m.Bytes() - m.snapshots }

// Affords tries to reserve the given number of bytes for a technique, and reports whether they fit
// under the memory limit. The reservation lasts until the next call of Memory.Settle.
func (m *Memory) Affords(bytes int64) bool {
	fits := m.share.Reserve(m.Bytes() + m.snapshots + bytes)
	if !fits {
		m.starved = true
	}
	return fits
}

// Settle releases the memory that techniques have reserved through Affords. Only the memory of the
// formula and of its saved copies stays reserved.
func (m *Memory) Settle() { m.share.Set(m.Bytes() + m.snapshots) }

// Release ends all reservations, once the formula is no longer used.
func (m *Memory) Release() { m.share.Set(0) }

// Starved reports whether Affords has ever refused a request.
func (m *Memory) Starved() bool { return m.starved }
