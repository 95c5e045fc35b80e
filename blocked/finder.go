package blocked

import (
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// longClause is the smallest length at which a clause counts as long. Searching a long clause for a
// literal is slow. So the test for a tautological resolvent searches the literal's occurrence list
// for the clause instead, if that list is shorter.
const longClause = 64

// finder finds the clauses that a pivot literal blocks. The clauses that contain the pivot are
// called candidates. A quick test on clause signatures (bit sets of hashed variables) rules out
// most candidates. The remaining long candidates are tested one by one, and the short candidates
// are tested in batches (see batch.go).
type finder struct {
	f *formula.Formula
	// deepest is the formula's innermost level. No variable is inner to a pivot of that level.
	deepest logic.Level

	pivot      logic.Lit
	pivotLevel logic.Level

	// containing[l] is the set of the clauses in the current batch that contain l. A batch is up to
	// 32 clauses that are tested together for being blocked. The set stays empty if l is the pivot
	// or is inner to the pivot.
	containing []batch
	recent     recentPartners

	// These lists are kept between calls to save allocations.
	blocked         []formula.Ref
	shortCandidates []formula.Ref
	clashing        []formula.Ref
}

// prepare adapts the finder to the formula's current variables and prefix.
func (b *finder) prepare() {
	b.containing = logic.Extend(b.containing, 2*b.f.Vars())
	b.deepest = b.f.Deepest()
}

// blockedOn returns the clauses that the pivot blocks. The result is valid until the next call.
func (b *finder) blockedOn(pivot logic.Lit) []formula.Ref {
	f := b.f
	b.pivot = pivot
	b.pivotLevel = f.Level(pivot)
	b.blocked = b.blocked[:0]
	b.shortCandidates = b.shortCandidates[:0]
	partners := f.Occurrences(pivot.Not())
	if len(partners) == 0 {
		f.Meter.Add(f.Count(pivot))
		b.blocked = append(b.blocked, f.Occurrences(pivot)...)
		return b.blocked
	}
	// The partners are the clauses with ¬pivot. A blocked clause must share a variable other than
	// the pivot's with every partner. So a clause is skipped if its signature (a bit set of hashed
	// variables) is disjoint from that of the first or the last partner. These two partners tend to
	// have different variables, because encoders write a variable's definition first and its uses
	// last.
	first := b.clashSignature(partners[0])
	last := b.clashSignature(partners[len(partners)-1])
	if first == 0 || last == 0 {
		return nil
	}
	for _, c := range b.candidates(partners[0]) {
		signature := f.Signature(c)
		if signature&first == 0 || signature&last == 0 {
			continue
		}
		if f.Size(c) < longClause {
			b.shortCandidates = append(b.shortCandidates, c)
		} else if b.clashesWithAll(c, partners) {
			b.blocked = append(b.blocked, c)
		}
	}
	b.recent = recentPartners{}
	for candidates := range slices.Chunk(b.shortCandidates, batchSize) {
		for left := b.blockedInBatch(candidates, partners); left != 0; left = left.withoutFirst() {
			b.blocked = append(b.blocked, candidates[left.first()])
		}
	}
	return b.blocked
}

// notInner reports whether the pivot's value may depend on the variable of l.
func (b *finder) notInner(l logic.Lit) bool {
	return b.pivotLevel >= b.deepest || b.f.LevelMayDependOn(b.pivotLevel, l)
}

// clashCounts reports whether a resolvent that is a tautology on l helps to block a clause. It does
// not help if l is inner to the pivot: the pivot's value cannot depend on a variable that is chosen
// later.
func (b *finder) clashCounts(l logic.Lit) bool {
	return b.notInner(l) && l.Var() != b.pivot.Var()
}

// clashSignature returns a signature (a bit set of hashed variables) of the variables on which a
// resolvent with `partner` could be a tautology. These are the variables of `partner`, except for
// the pivot's variable and the variables inner to the pivot. The signature may have extra bits.
func (b *finder) clashSignature(partner formula.Ref) formula.Signature {
	b.f.Meter.Add(1)
	lits := b.f.Lits(partner)
	stored := b.f.Signature(partner)
	if len(lits) >= longClause {
		return stored
	}
	// The wanted signature is that of the clause without the pivot and without the variables inner
	// to the pivot. Clearing the pivot's bit in the stored signature gives that result if no
	// variable is inner to the pivot, and no two variables of the clause share a bit. The clause
	// then need not be read.
	if b.pivotLevel >= b.deepest && bits.OnesCount32(uint32(stored)) == len(lits) {
		return stored &^ formula.SignatureOf(b.pivot)
	}
	var signature formula.Signature
	for _, l := range lits {
		if b.clashCounts(l) {
			signature |= formula.SignatureOf(l)
		}
	}
	return signature
}

// candidates returns the clauses that contain the pivot. It may leave out clauses whose resolvent
// with `partner` is not a tautology, since the pivot cannot block them. It does so if finding the
// other clauses through the literals of `partner` is faster than reading all clauses with the
// pivot.
func (b *finder) candidates(partner formula.Ref) []formula.Ref {
	f := b.f
	all := f.Count(b.pivot)
	if all > batchSize && f.Size(partner) < longClause && b.countClashing(partner) < all/2 {
		return b.candidatesClashingWith(partner)
	}
	f.Meter.Add(all)
	return f.Occurrences(b.pivot)
}

// countClashing returns an upper bound on the number of clauses whose resolvent with partner is a
// tautology.
func (b *finder) countClashing(partner formula.Ref) int {
	count := 0
	for _, l := range b.f.Lits(partner) {
		if b.clashCounts(l) {
			count += b.f.Count(l.Not())
		}
	}
	return count
}

// candidatesClashingWith returns the clauses with the pivot whose resolvent with partner is a
// tautology. It searches the occurrence lists of the negations of partner's literals.
func (b *finder) candidatesClashingWith(partner formula.Ref) []formula.Ref {
	f := b.f
	b.clashing = b.clashing[:0]
	for _, l := range f.Lits(partner) {
		if !b.clashCounts(l) {
			continue
		}
		for _, c := range f.Occurrences(l.Not()) {
			f.Meter.Add(1 + f.Size(c)/4)
			if !f.Has(c, formula.Visited) && slices.Contains(f.Lits(c), b.pivot) {
				f.Set(c, formula.Visited)
				b.clashing = append(b.clashing, c)
			}
		}
	}
	for _, c := range b.clashing {
		f.Clear(c, formula.Visited)
	}
	return b.clashing
}

// clashesWithAll reports whether the resolvents of the long clause c with all partners are
// tautologies. Two long clauses are costly to compare and likely to give a tautology, so the short
// partners are tested first.
func (b *finder) clashesWithAll(c formula.Ref, partners []formula.Ref) bool {
	for _, testLong := range [...]bool{false, true} {
		for _, partner := range partners {
			b.f.Meter.Add(1)
			isLong := b.f.Size(partner) >= longClause
			if isLong == testLong && !b.clash(c, partner) {
				return false
			}
		}
	}
	return true
}

// clash reports whether the resolvent of two clauses is a tautology on a literal that is not inner
// to the pivot. At least one of the clauses is long. The result is false if the run is interrupted.
func (b *finder) clash(short, long formula.Ref) bool {
	f := b.f
	if f.Size(short) > f.Size(long) {
		short, long = long, short
	}
	for _, l := range f.Lits(short) {
		f.Meter.Add(1)
		if b.clashCounts(l) && !f.Meter.Interrupted() && b.contains(long, l.Not()) {
			return true
		}
	}
	return false
}

// contains reports whether a clause has a literal. It searches the clause or the literal's
// occurrence list, whichever is shorter.
func (b *finder) contains(c formula.Ref, l logic.Lit) bool {
	f := b.f
	f.Meter.Add(min(f.Count(l), f.Size(c)) / 4)
	if f.Count(l) < f.Size(c) {
		return slices.Contains(f.Occurrences(l), c)
	}
	return slices.Contains(f.Lits(c), l)
}
