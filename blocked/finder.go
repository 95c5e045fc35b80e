package blocked

import (
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// longClause is the size from which going through a clause for each of its
// literals costs more than looking it up in the occurrence lists.
const longClause = 64

// finder finds the clauses that a literal blocks. It takes the candidates in
// batches, and each resolution partner strikes out those that do not clash with
// it, all at once.
type finder struct {
	f *formula.Formula
	// having has, by literal, the candidates of the batch that have it and may clash on it.
	having                []batch
	pivot                 logic.Lit
	level, deepest        logic.Level // of the pivot, and of all variables
	found, blocked, short []formula.Ref
	round                 round
}

// blockedOn returns the clauses whose resolvents on pivot are all tautologies.
func (b *finder) blockedOn(pivot logic.Lit) []formula.Ref {
	f := b.f
	b.pivot, b.level, b.blocked, b.short = pivot, f.Level(pivot), b.blocked[:0], b.short[:0]
	partners := f.Occurrences(pivot.Not())
	if len(partners) == 0 {
		f.Meter.Add(f.Count(pivot))
		b.blocked = append(b.blocked, f.Occurrences(pivot)...)
		return b.blocked
	}
	// A variable's definition tends to come first among its clauses and its uses last, so few candidates clash with
	// both the first and the last partner.
	first := b.clashable(partners[0])
	last := b.clashable(partners[len(partners)-1])
	if first == 0 || last == 0 {
		return nil
	}
	for _, c := range b.candidates(partners[0]) {
		switch signature := f.Signature(c); {
		case signature&first == 0 || signature&last == 0:
		case f.Size(c) < longClause:
			b.short = append(b.short, c)
		case b.clashesWithAll(c, partners):
			b.blocked = append(b.blocked, c)
		}
	}
	b.round = round{}
	for candidates := range slices.Chunk(b.short, batchSize) {
		for left := b.survivors(candidates, partners); left != 0; left &= left - 1 {
			b.blocked = append(b.blocked, candidates[bits.TrailingZeros32(uint32(left))])
		}
	}
	return b.blocked
}

// clashesWithAll tests a long candidate. Two long clauses are costly to compare and
// likely to clash, so the short partners go first.
func (b *finder) clashesWithAll(c formula.Ref, partners []formula.Ref) bool {
	for _, long := range [...]bool{false, true} {
		for _, d := range partners {
			b.f.Meter.Add(1)
			if b.f.Size(d) >= longClause == long && !b.clash(c, d) {
				return false
			}
		}
	}
	return true
}

// clashable returns the signature of the literals on which a partner may clash.
func (b *finder) clashable(partner formula.Ref) (signature formula.Signature) {
	lits := b.f.Lits(partner)
	b.f.Meter.Add(1)
	if len(lits) >= longClause {
		return b.f.Signature(partner)
	}
	if all := b.f.Signature(partner); b.level >= b.deepest && bits.OnesCount32(uint32(all)) == len(lits) {
		return all &^ formula.SignatureOf(b.pivot)
	}
	for _, l := range lits {
		if b.counts(l) {
			signature |= formula.SignatureOf(l)
		}
	}
	return signature
}

// candidates returns the clauses with the pivot, or at least those that clash with
// the partner. For a frequent pivot these may be found faster from the partner's
// side.
func (b *finder) candidates(partner formula.Ref) []formula.Ref {
	f := b.f
	all := b.f.Count(b.pivot)
	if all > batchSize && f.Size(partner) < longClause {
		clashing := 0
		for _, l := range f.Lits(partner) {
			if b.counts(l) {
				clashing += f.Count(l.Not())
			}
		}
		if clashing < all/2 {
			return b.clashingWith(partner)
		}
	}
	f.Meter.Add(all)
	return f.Occurrences(b.pivot)
}

func (b *finder) clashingWith(partner formula.Ref) []formula.Ref {
	f := b.f
	b.found = b.found[:0]
	for _, l := range f.Lits(partner) {
		if !b.counts(l) {
			continue
		}
		for _, c := range f.Occurrences(l.Not()) {
			f.Meter.Add(1 + f.Size(c)/4)
			if !f.Has(c, formula.Visited) && slices.Contains(f.Lits(c), b.pivot) {
				f.Set(c, formula.Visited)
				b.found = append(b.found, c)
			}
		}
	}
	for _, c := range b.found {
		f.Clear(c, formula.Visited)
	}
	return b.found
}

// counts reports whether a clash on l helps to block a clause. A clash that is inner to the pivot does not: the
// pivot's value cannot depend on a variable that is chosen after it.
func (b *finder) counts(l logic.Lit) bool {
	return (b.level >= b.deepest || b.f.LevelSees(b.level, l)) && l.Var() != b.pivot.Var()
}

// clash tests one pair of which at least one is long.
func (b *finder) clash(short, long formula.Ref) bool {
	f := b.f
	if f.Size(short) > f.Size(long) {
		short, long = long, short
	}
	return slices.ContainsFunc(f.Lits(short), func(l logic.Lit) bool {
		f.Meter.Add(1)
		if !b.counts(l) || f.Meter.Interrupted() {
			return false
		}
		f.Meter.Add(min(f.Count(l.Not()), f.Size(long)) / 4)
		if f.Count(l.Not()) < f.Size(long) {
			return slices.Contains(f.Occurrences(l.Not()), long)
		}
		return slices.Contains(f.Lits(long), l.Not())
	})
}
