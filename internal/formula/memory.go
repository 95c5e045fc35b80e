package formula

import "qprep/internal/base/work"

// Memory is the store's part of the run's memory account, which its techniques share.
type Memory struct {
	f     *Formula
	share work.Allotment
	// snapshots is the memory of those that are still open.
	snapshots int64
	starved   bool
}

// Bytes estimates the memory of the store.
func (m *Memory) Bytes() int64 {
	const perWord, perVar = 4, 48
	return int64(cap(m.f.arena)+cap(m.f.occurrences.pool))*perWord + int64(m.f.Vars())*perVar + m.f.Rules.Bytes()
}

// Room returns the memory that a technique may take beyond the store's own.
func (m *Memory) Room() int64 { return m.share.Most() - m.Bytes() - m.snapshots }

// Affords draws that many bytes beyond the store's own until the next Settle, and reports whether there was room.
func (m *Memory) Affords(bytes int64) bool {
	fits := m.share.Draw(m.Bytes() + m.snapshots + bytes)
	m.starved = m.starved || !fits
	return fits
}

// Settle gives back what techniques have drawn.
func (m *Memory) Settle() { m.share.Set(m.Bytes() + m.snapshots) }

// Release gives back everything, once the store is no longer used.
func (m *Memory) Release() { m.share.Set(0) }

// Starved reports whether Affords ever said no.
func (m *Memory) Starved() bool { return m.starved }
