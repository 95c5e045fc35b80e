package blocked

import (
	"math/bits"

	"qprep/internal/formula"
)

// batch is a set of up to batchSize candidates, a bit each.
type batch uint32

const batchSize = 32

// survivors returns the candidates that clash with all partners.
func (b *finder) survivors(candidates, partners []formula.Ref) batch {
	f := b.f
	ticks := 0
	for i, c := range candidates {
		ticks += f.Size(c)
		for _, l := range f.Lits(c) {
			if b.level >= b.deepest || f.LevelSees(b.level, l) {
				b.having[l] |= 1 << (i % batchSize)
			}
		}
	}
	b.having[b.pivot] = 0
	left := ^batch(0) >> (batchSize - len(candidates))
	left = b.strike(candidates, partners, left)
	for _, c := range candidates {
		for _, l := range f.Lits(c) {
			b.having[l] = 0
		}
	}
	f.Meter.Add(ticks)
	return left
}

// round is a walk through the partners that goes on from batch to batch. Encoders write
// candidates and the partners that strike them in the same order, as in the table of a
// multiplexer, so the next strike is seldom far from the last. The round keeps that order.
//
// A round holds the places of the partners that ended the last batches, the latest first, and zero where there is
// none.
type round [4]int

// strike drops the candidates that some partner does not clash with. It tries the round's partners first, and then all
// from the latest of these on.
func (b *finder) strike(candidates, partners []formula.Ref, left batch) batch {
	r := &b.round
	for _, at := range r {
		if at == 0 {
			continue
		}
		left &= b.clashing(partners[at], candidates, left)
		if left == 0 {
			return 0
		}
	}
	at := r[0]
	for range partners {
		left &= b.clashing(partners[at], candidates, left)
		if left == 0 || b.f.Meter.Interrupted() {
			copy(r[1:], r[:])
			r[0] = at
			return 0
		}
		at++
		if at == len(partners) {
			at = 0
		}
	}
	return left
}

// clashing returns the candidates that clash with a partner. It may leave out those that are struck already.
func (b *finder) clashing(partner formula.Ref, candidates []formula.Ref, left batch) (clashing batch) {
	lits := b.f.Lits(partner)
	if len(lits) >= longClause*bits.OnesCount32(uint32(left)) {
		for ; left != 0; left &= left - 1 {
			if i := bits.TrailingZeros32(uint32(left)); b.clash(candidates[i], partner) {
				clashing |= 1 << i
			}
		}
		return clashing
	}
	b.f.Meter.Add(1 + len(lits)/2)
	having := b.having
	for _, l := range lits {
		clashing |= having[l.Not()]
	}
	return clashing
}
