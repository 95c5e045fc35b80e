package formula

// Variables keep their numbers when they leave the formula, so late in a run most numbers are
// unused. A bit set of the occurring variables lets a scan skip the unused numbers quickly.

import (
	"iter"
	"math/bits"

	"qprep/internal/base/logic"
)

// varSet is a set of variables, with one bit for each.
type varSet []uint64

const varsPerWord = 64

// fit makes room for the given number of variables.
func (s *varSet) fit(vars int) { *s = logic.Extend(*s, (vars+varsPerWord-1)/varsPerWord) }

func (s varSet) add(v Var) { s[v/varsPerWord] |= 1 << (v % varsPerWord) }

func (s varSet) remove(v Var) { s[v/varsPerWord] &^= 1 << (v % varsPerWord) }

func (s varSet) has(v Var) bool { return s[v/varsPerWord]&(1<<(v%varsPerWord)) != 0 }

// Occurring yields the variables that occur in a clause, in ascending order. The formula must not
// gain or lose clauses during the iteration.
func (f *Formula) Occurring() iter.Seq[Var] { return f.occurringFrom(0) }

// occurringFrom yields the variables v ≥ first that occur in a clause, in ascending order.
func (f *Formula) occurringFrom(first Var) iter.Seq[Var] {
	return func(yield func(Var) bool) {
		words := f.occurrences.occurring
		wanted := ^uint64(0) << (first % varsPerWord)
		for at := first / varsPerWord; int(at) < len(words); at++ {
			for word := words[at] & wanted; word != 0; word &= word - 1 {
				if !yield(at*varsPerWord + Var(bits.TrailingZeros64(word))) {
					return
				}
			}
			wanted = ^uint64(0)
		}
	}
}

// findOccurring rebuilds the set of the occurring variables from the counts of the occurrence lists.
func (f *Formula) findOccurring() {
	set := f.occurrences.occurring[:0]
	set.fit(f.Vars())
	for v := range Var(f.Vars()) {
		if f.Occurs(v) {
			set.add(v)
		}
	}
	f.occurrences.occurring = set
}
