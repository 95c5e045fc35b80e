package work

import (
	"math"
	"sync/atomic"

	"qprep/internal/base/tuning"
)

// Memory is the one account of a run. The formula, the techniques and every engine draw on it before they take
// memory, by their own estimates, so the heap of a host program does not count. A nil account has no limit.
type Memory struct {
	limit int64
	drawn atomic.Int64
}

// NewMemory returns the account for a soft limit on the process, or nil if that is zero.
func NewMemory(limit int64) *Memory {
	if limit <= 0 {
		return nil
	}
	return &Memory{limit: limit / 100 * tuning.AccountPercent}
}

// Free returns what is left, which is negative if the holders have outgrown the account.
func (m *Memory) Free() int64 {
	if m == nil {
		return math.MaxInt64 / 2
	}
	return m.limit - m.drawn.Load()
}

// Allotment is what one holder has drawn. It is for one goroutine at a time.
type Allotment struct {
	account *Memory
	bytes   int64
}

// Open returns an empty allotment.
func (m *Memory) Open() Allotment { return Allotment{account: m} }

// Bytes returns the size of the allotment.
func (a *Allotment) Bytes() int64 { return a.bytes }

// Most returns the size that the allotment could grow to.
func (a *Allotment) Most() int64 { return a.bytes + a.account.Free() }

// Set records what the holder has, whether or not that fits.
func (a *Allotment) Set(bytes int64) {
	if a.account != nil {
		a.account.drawn.Add(bytes - a.bytes)
	}
	a.bytes = bytes
}

// Draw makes the allotment at least that large if the account has the room, and reports whether it is.
func (a *Allotment) Draw(bytes int64) bool {
	before := a.bytes
	a.Set(max(bytes, before))
	if bytes > before && a.account.Free() < 0 {
		a.Set(before)
	}
	return a.bytes >= bytes
}
