package blocked

// This file tests up to 32 candidates (clauses with the pivot) at once against a partner (a clause
// with ¬pivot). containing[l] is the bit set of the candidates that contain l. For a partner
// (¬pivot ∨ a ∨ b), the candidates with a tautological resolvent are containing[¬a] |
// containing[¬b]. No other candidate can be blocked.

import (
	"math/bits"

	"qprep/internal/formula"
)

// batch is a subset of up to 32 candidate clauses, which are tested together for being blocked. Bit
// i stands for the clause at index i in the list of candidates.
type batch uint32

const batchSize = 32

func (s batch) len() int { return bits.OnesCount32(uint32(s)) }

// first returns the lowest index in a set that is not empty.
func (s batch) first() int { return bits.TrailingZeros32(uint32(s)) }

func (s batch) withoutFirst() batch { return s & (s - 1) }

// recentPartners remembers where the tests of the latest batches ended. A batch is a group of
// candidates (clauses with the pivot). Its test ends at the partner (a clause with ¬pivot) that
// shows the last remaining candidate not to be blocked. Each entry is the index of such a partner,
// newest first. An unused entry is 0.
//
// Encoders often write the candidates, and the partners that rule them out, in the same order. An
// example is the table of a multiplexer. So the partner that the next batch needs usually comes
// soon after a recent partner.
type recentPartners [4]int

// blockedInBatch returns the candidate clauses that the pivot blocks: their resolvents with all
// partners are tautologies.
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

// ruleOut returns the candidate clauses whose resolvents with all clauses in partners are
// tautologies. A partner rules out a candidate if their resolvent is not a tautology. ruleOut first
// tries the partners that ruled out earlier batches of candidates. It then cycles through all
// partners, starting at the partner that ruled out a batch most recently.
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

// clashingInBatch returns the candidate clauses whose resolvent with `partner` is a tautology.
// `left` is the set of candidates that may still be blocked, and the result is exact only for these
// candidates.
func (b *finder) clashingInBatch(partner formula.Ref, candidates []formula.Ref, left batch) batch {
	var clashing batch
	lits := b.f.Lits(partner)
	if len(lits) >= longClause*left.len() {
		// The partner clause is so long that testing the few candidates one by one is faster than
		// reading all its literals.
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
