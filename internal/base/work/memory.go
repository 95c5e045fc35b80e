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

// NewMemory returns a memory account for a process that should use at most limit bytes. It returns
// nil, which stands for an unlimited account, if limit is zero.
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

// Allotment is the memory that one consumer, such as a solving engine, has reserved in a Memory
// account. An Allotment is not safe for concurrent use.
type Allotment struct {
	account *Memory
	bytes   int64
}

// Open returns a new reservation of zero bytes in the memory account m.
func (m *Memory) Open() Allotment { return Allotment{account: m} }

// Bytes returns the size of the allotment.
func (a *Allotment) Bytes() int64 { return a.bytes }

// Most returns the largest size that the allotment could have now: its own bytes plus the free
// bytes of its memory account.
func (a *Allotment) Most() int64 { return a.bytes + a.account.Free() }

// Set changes the number of reserved bytes, even if the total of all reservations then exceeds the
// memory limit.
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
