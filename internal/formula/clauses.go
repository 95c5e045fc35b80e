package formula

import (
	"iter"
	"math"

	"qprep/internal/base/flat"
)

// Ref is the position of a clause in the arena, the slice that holds all clauses. A Ref is valid
// until the result of Formula.Layout changes, as it does when the arena is compacted.
type Ref uint32

// NoRef stands for no clause.
const NoRef Ref = math.MaxUint32

// In the arena, a clause is a header of four words followed by its literals.
const (
	sizeWord = iota
	flagsWord
	// positiveWord is the offset of the header word that holds a hashed bit set of the clause's
	// positive literals. negativeWord is the same for the negative literals.
	positiveWord
	negativeWord
	headerWords
)

// Flag is a bit in the header of a clause. NewFlag gives out further flags.
type Flag uint32

const (
	// removed marks a clause that is no longer part of the formula.
	removed Flag = 1 << (maxTopics + iota)
	// deferred marks a clause that still has a false literal. The next call of Formula.Settle
	// removes the false literal.
	deferred
	// declared marks a clause that belongs to an AND gate which Formula.Declare has recorded.
	declared
	// Visited and Revisited are clause flags that any simplification technique may use as temporary
	// marks. The technique must clear both flags before it returns.
	Visited
	Revisited
)

// Signature is a set of variables, hashed to 32 bits.
type Signature uint32

// SignatureOf returns the signature of l's variable alone.
func SignatureOf(l Lit) Signature { return 1 << (l.Var() & 31) }

// Signs is a set of literals, hashed to 64 bits. The low half is for the positive literals.
type Signs uint64

// Lits returns the literals of c. The caller may reorder them, but must not change them.
func (f *Formula) Lits(c Ref) []Lit {
	return f.arena[c+headerWords : c+headerWords+Ref(f.arena[c+sizeWord])]
}

// Size returns the number of literals of c.
func (f *Formula) Size(c Ref) int { return int(f.arena[c+sizeWord]) }

// Signature returns the hashed set of the variables of c.
func (f *Formula) Signature(c Ref) Signature {
	return Signature(f.arena[c+positiveWord] | f.arena[c+negativeWord])
}

// Signs returns the hashed set of the literals of c.
func (f *Formula) Signs(c Ref) Signs {
	return Signs(f.arena[c+positiveWord]) | Signs(f.arena[c+negativeWord])<<32
}

// Has reports whether c has the flag.
func (f *Formula) Has(c Ref, flag Flag) bool { return Flag(f.arena[c+flagsWord])&flag != 0 }

// Set sets a flag of c.
func (f *Formula) Set(c Ref, flag Flag) { f.arena[c+flagsWord] |= Lit(flag) }

// Clear clears a flag of c.
func (f *Formula) Clear(c Ref, flag Flag) { f.arena[c+flagsWord] &^= Lit(flag) }

// Removed reports whether c is no longer part of the formula.
func (f *Formula) Removed(c Ref) bool { return f.Has(c, removed) }

// End returns the reference that the next new clause will get.
func (f *Formula) End() Ref { return Ref(len(f.arena)) }

// after returns the position in the arena that follows c.
func (f *Formula) after(c Ref) Ref { return c + headerWords + Ref(f.arena[c+sizeWord]) }

// Clauses yields all clauses, including the ones that are added during the iteration.
func (f *Formula) Clauses() iter.Seq[Ref] { return f.ClausesFrom(0) }

// ClausesFrom yields the clauses at or after the arena position `first`. If `first` is an earlier
// result of Formula.End, these are the clauses added since then.
func (f *Formula) ClausesFrom(first Ref) iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for c := first; c < f.End(); c = f.after(c) {
			f.Meter.Add(1)
			if !f.Removed(c) && !yield(c) {
				return
			}
		}
	}
}

// store appends a clause to the arena, but not to the occurrence lists.
func (f *Formula) store(lits []Lit) Ref {
	var signatures [2]Lit
	for _, l := range lits {
		signatures[l&1] |= Lit(SignatureOf(l))
	}
	c := f.End()
	arena := flat.Reserve(f.arena, headerWords+len(lits))
	arena = append(arena, Lit(len(lits)), 0, signatures[0], signatures[1])
	f.arena = append(arena, lits...)
	f.clauses++
	f.literals += len(lits)
	return c
}

// link makes a clause part of the formula. It writes nothing to the proof.
func (f *Formula) link(lits []Lit) Ref {
	c := f.store(lits)
	for _, l := range lits {
		f.addOccurrence(l, c)
		f.touched[l] |= f.listeners.added
		f.touched[l.Not()] |= f.listeners.negationAdded
	}
	if len(lits) == 1 {
		f.units = append(f.units, c)
	}
	f.Meter.Add(2 + 2*len(lits))
	f.version++
	return c
}

// unlink takes a clause out of the formula. It writes nothing to the proof. The clause's literals
// stay readable until the arena is compacted.
func (f *Formula) unlink(c Ref) {
	lits := f.Lits(c)
	f.Set(c, removed)
	if f.Has(c, declared) {
		if gate := f.conjunctionAt(c, lits); gate != nil {
			*gate = conjunction{}
		}
	}
	for _, l := range lits {
		f.touched[l] |= f.listeners.removed
		list := &f.occurrences.lists[l]
		list.live--
		if list.live == 0 {
			if f.Count(l.Not()) == 0 {
				f.occurrences.occurring.remove(l.Var())
			}
			f.suspectPure(l.Var())
			f.recordFate(l.Var(), LostClauses)
		}
	}
	f.clauses--
	f.literals -= len(lits)
	f.garbage += headerWords + len(lits)
	f.Meter.Add(2 + len(lits))
	f.version++
}
