package formula

import (
	"iter"
	"math"

	"qprep/internal/base/flat"
)

// Ref is the place in the arena of a clause's record: its size, flags and signatures, then its literals. It is valid
// until the Layout changes.
type Ref uint32

// NoRef stands where there is no clause.
const NoRef Ref = math.MaxUint32

const (
	flagsWord = 1
	// signsWord has the signature of the positive literals, and the next word that of the negative ones.
	signsWord   = 2
	headerWords = 4
)

// Flag is a bit of a clause. Besides these, a clause has those that
// NewFlag has given out.
type Flag uint32

const (
	removed  Flag = 1 << (maxTopics + iota)
	deferred      // has a false literal, and waits for Settle
	declared      // came as part of a conjunction
	// Visited and Revisited are for a technique's own use; they must be clear
	// when it returns.
	Visited
	Revisited
)

// Signature has a bit for each variable of a clause, modulo its width.
type Signature uint32

// SignatureOf returns the bit of l's variable.
func SignatureOf(l Lit) Signature { return 1 << (l.Var() & 31) }

// Lits returns the literals of c. They may be reordered but not changed.
func (f *Formula) Lits(c Ref) []Lit {
	return f.arena[c+headerWords : c+headerWords+Ref(f.arena[c])]
}

// Size returns the number of literals of c.
func (f *Formula) Size(c Ref) int { return int(f.arena[c]) }

// Signature returns the signature of c.
func (f *Formula) Signature(c Ref) Signature {
	return Signature(f.arena[c+signsWord] | f.arena[c+signsWord+1])
}

// Signs has a bit for each literal of a clause, modulo its width.
type Signs uint64

// Signs returns those of c.
func (f *Formula) Signs(c Ref) Signs {
	return Signs(f.arena[c+signsWord]) | Signs(f.arena[c+signsWord+1])<<32
}

// Has reports whether c has the flag.
func (f *Formula) Has(c Ref, flag Flag) bool { return Flag(f.arena[c+flagsWord])&flag != 0 }

// Set sets a flag of c.
func (f *Formula) Set(c Ref, flag Flag) { f.arena[c+flagsWord] |= Lit(flag) }

// Clear clears a flag of c.
func (f *Formula) Clear(c Ref, flag Flag) { f.arena[c+flagsWord] &^= Lit(flag) }

// Removed reports whether c is no longer part of the formula.
func (f *Formula) Removed(c Ref) bool { return f.Has(c, removed) }

// End returns the reference that the next clause will get.
func (f *Formula) End() Ref { return Ref(len(f.arena)) }

// after returns the place of the clause that follows c.
func (f *Formula) after(c Ref) Ref { return c + headerWords + Ref(f.arena[c]) }

// Clauses yields all clauses, also those added meanwhile.
func (f *Formula) Clauses() iter.Seq[Ref] { return f.ClausesFrom(0) }

// ClausesFrom yields the clauses from an earlier End on.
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

// store appends a clause to the arena, without its occurrences.
func (f *Formula) store(lits []Lit) Ref {
	var signs [2]Lit
	for _, l := range lits {
		signs[l&1] |= Lit(SignatureOf(l))
	}
	c := f.End()
	f.arena = append(append(flat.Reserve(f.arena, headerWords+len(lits)), Lit(len(lits)), 0, signs[0], signs[1]), lits...)
	f.clauses++
	f.literals += len(lits)
	return c
}

// link stores a clause and gives it its occurrences.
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

func (f *Formula) unlink(c Ref) {
	lits := f.Lits(c)
	f.Set(c, removed)
	if f.Has(c, declared) {
		if g := f.conjunctionAt(c, lits); g != nil {
			*g = conjunction{}
		}
	}
	for _, l := range lits {
		f.touched[l] |= f.listeners.removed
		list := &f.occurrences.lists[l]
		list.live--
		if list.live == 0 {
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

// minWaste, in words, is too little memory to spend time on.
const minWaste = 1 << 16

// Tidy compacts the arena and the lists if much of them is waste. That changes the Layout, so
// no reference may be held across it.
func (f *Formula) Tidy() {
	// Rebuilding the lists costs a visit to every variable, in use or not.
	wasted := f.garbage + len(f.occurrences.pool) - f.literals
	if wasted > f.Vars()+max(len(f.arena)/3, minWaste) && !f.Meter.Stopped() {
		f.index()
	}
}
