package work

import (
	"math"
	"sync/atomic"

	"qprep/internal/base/tuning"
)

// Memory is the memory account of a run. The formula, the techniques and the engines estimate their
// needs, and reserve that memory in the account before they allocate. So the heap of a program that
// embeds qprep does not count. A nil account has no limit.
type Memory struct {
	limit    int64
	reserved atomic.Int64
}

// NewMemory returns the account for a soft limit on the process, or nil if the limit is zero.
func NewMemory(limit int64) *Memory {
	if limit <= 0 {
		return nil
	}
	return &Memory{limit: limit / 100 * tuning.AccountPercent}
}

// Free returns the bytes that are not reserved. It is negative if the account is overdrawn.
func (m *Memory) Free() int64 {
	if m == nil {
		return math.MaxInt64 / 2
	}
	return m.limit - m.reserved.Load()
}

// Allotment is the memory that one user of the account has reserved, such as one engine. It is for
// one goroutine at a time.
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

// Set sets the size of the allotment, even if that overdraws the account.
func (a *Allotment) Set(bytes int64) {
	if a.account != nil {
		a.account.reserved.Add(bytes - a.bytes)
	}
	a.bytes = bytes
}

// Reserve grows the allotment to at least the given size. If the account lacks the room, it changes
// nothing and returns false.
func (a *Allotment) Reserve(bytes int64) bool {
	before := a.bytes
	if bytes <= before {
		return true
	}
	a.Set(bytes)
	if a.account.Free() < 0 {
		a.Set(before)
		return false
	}
	return true
}
