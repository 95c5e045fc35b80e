package blocked

// This file tests up to 32 candidates against a partner at once. Each literal gets a bit set of the
// candidates that contain it. The union of those sets, over the negations of a partner's literals,
// is the set of candidates that clash with the partner. All other candidates are ruled out.

import (
	"math/bits"

	"qprep/internal/formula"
)

// batch is a set of candidates. Bit i stands for the candidate at index i.
type batch uint32

const batchSize = 32

func (s batch) len() int { return bits.OnesCount32(uint32(s)) }

// first returns the lowest index in a set that is not empty.
func (s batch) first() int { return bits.TrailingZeros32(uint32(s)) }

func (s batch) withoutFirst() batch { return s & (s - 1) }

// recentPartners has the indices of the partners that ruled out the last candidate of the latest
// batches, the latest first. An unused entry is 0.
//
// Encoders often write the candidates, and the partners that rule them out, in the same order. An
// example is the table of a multiplexer. So the partner that the next batch needs is seldom far
// behind a recent one.
type recentPartners [4]int

// blockedInBatch returns the candidates that clash with all partners.
func (b *finder) blockedInBatch(candidates, partners []formula.Ref) batch {
	f := b.f
	ticks := 0
	for i, c := range candidates {
		ticks += f.Size(c)
		for _, l := range f.Lits(c) {
			if b.notInner(l) {
				b.containing[l] |= 1 << (i % batchSize) // the remainder spares a range check
			}
		}
	}
	b.containing[b.pivot] = 0
	blocked := b.ruleOut(candidates, partners)
	for _, c := range candidates {
		for _, l := range f.Lits(c) {
			b.containing[l] = 0
		}
	}
	f.Meter.Add(ticks)
	return blocked
}

// ruleOut drops each candidate that does not clash with some partner, and returns the others. It
// tries the recent partners first, and then all partners in a cycle that starts at the latest.
func (b *finder) ruleOut(candidates, partners []formula.Ref) batch {
	left := ^batch(0) >> (batchSize - len(candidates))
	recent := &b.recent
	for _, at := range recent {
		if at == 0 {
			continue
		}
		left &= b.clashingInBatch(partners[at], candidates, left)
		if left == 0 {
			return 0
		}
	}
	at := recent[0]
	for range partners {
		left &= b.clashingInBatch(partners[at], candidates, left)
		if left == 0 || b.f.Meter.Interrupted() {
			copy(recent[1:], recent[:])
			recent[0] = at
			return 0
		}
		at++
		if at == len(partners) {
			at = 0
		}
	}
	return left
}

// clashingInBatch returns the candidates that clash with a partner. The result is exact only for
// the candidates in left.
func (b *finder) clashingInBatch(partner formula.Ref, candidates []formula.Ref, left batch) batch {
	var clashing batch
	lits := b.f.Lits(partner)
	if len(lits) >= longClause*left.len() {
		// Testing the few candidates one by one is faster than reading so long a partner.
		for ; left != 0; left = left.withoutFirst() {
			if b.clash(candidates[left.first()], partner) {
				clashing |= 1 << left.first()
			}
		}
		return clashing
	}
	b.f.Meter.Add(1 + len(lits)/2)
	containing := b.containing
	for _, l := range lits {
		clashing |= containing[l.Not()]
	}
	return clashing
}
