package blocked

import (
	"math/bits"
	"slices"

	"qprep/internal/formula"
	"qprep/internal/logic"
)

// batch is a set of up to batchSize candidates, a bit each.
type batch uint32

const batchSize = 32

// longClause is the size from which going through a clause for each of its
// literals costs more than looking it up in the occurrence lists.
const longClause = 64

// finder finds the clauses that a literal blocks. It takes the candidates in
// batches, and each resolution partner strikes out those that do not clash with
// it, all at once.
type finder struct {
	f *formula.Formula
	// having has, by literal, the candidates of the batch that have it.
	having         []batch
	pivot          logic.Lit
	blocked, short []formula.Ref
}

// blockedOn returns the clauses whose resolvents on pivot are all tautologies.
func (b *finder) blockedOn(pivot logic.Lit) []formula.Ref {
	f := b.f
	b.pivot, b.blocked, b.short = pivot, b.blocked[:0], b.short[:0]
	partners := f.Occurrences(pivot.Not())
	f.Meter.Add(f.Count(pivot))
	for _, c := range f.Occurrences(pivot) {
		if f.Size(c) < longClause {
			b.short = append(b.short, c)
		} else if !slices.ContainsFunc(partners, func(d formula.Ref) bool { return !b.clash(c, d) }) {
			b.blocked = append(b.blocked, c)
		}
	}
	for candidates := range slices.Chunk(b.short, batchSize) {
		for left := b.survivors(candidates, partners); left != 0; left &= left - 1 {
			b.blocked = append(b.blocked, candidates[bits.TrailingZeros32(uint32(left))])
		}
	}
	return b.blocked
}

// counts reports whether a clash on l counts. One that is inner to the pivot does
// not: the pivot's value cannot depend on a variable that is chosen after it.
func (b *finder) counts(l logic.Lit) bool {
	return b.f.Level(l) <= b.f.Level(b.pivot) && l.Var() != b.pivot.Var()
}

func (b *finder) survivors(candidates, partners []formula.Ref) batch {
	f, ticks := b.f, 0
	for i, c := range candidates {
		ticks += f.Size(c)
		for _, l := range f.Lits(c) {
			b.having[l] |= 1 << i
		}
	}
	left := ^batch(0) >> (batchSize - len(candidates))
	for i := 0; i < len(partners) && left != 0; i++ {
		clashing := b.clashing(partners[i], candidates, left)
		if left&^clashing != 0 {
			// A partner that struck once will likely strike again.
			partners[i], partners[i/4] = partners[i/4], partners[i]
		}
		if left &= clashing; f.Meter.Interrupted() {
			left = 0
		}
	}
	for _, c := range candidates {
		for _, l := range f.Lits(c) {
			b.having[l] = 0
		}
	}
	f.Meter.Add(ticks)
	return left
}

// clashing returns the candidates that clash with a partner, of those left at least.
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
	for _, l := range lits {
		if having := b.having[l.Not()]; having != 0 && b.counts(l) {
			clashing |= having
		}
	}
	return clashing
}

// clash tests one pair of which at least one is long.
func (b *finder) clash(short, long formula.Ref) bool {
	f := b.f
	if f.Size(short) > f.Size(long) {
		short, long = long, short
	}
	return slices.ContainsFunc(f.Lits(short), func(l logic.Lit) bool {
		if f.Meter.Add(1); !b.counts(l) || f.Meter.Interrupted() {
			return false
		}
		f.Meter.Add(min(f.Count(l.Not()), f.Size(long)) / 4)
		if f.Count(l.Not()) < f.Size(long) {
			return slices.Contains(f.Occurrences(l.Not()), long)
		}
		return slices.Contains(f.Lits(long), l.Not())
	})
}
