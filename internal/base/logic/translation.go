package logic

// Literal is a literal of any numbering: twice an index, plus one if it is negated.
// The working formula, the circuits and the engines each have a literal type of their own,
// so the compiler rejects a literal that is used in the wrong numbering.
type Literal interface {
	~uint32
	Negative() bool
}

// Translation converts literals from one numbering of variables to another. For a variable or
// circuit node v of the source numbering, entry v is the target literal that corresponds to the
// positive literal of v.
type Translation[From, To Literal] []To

// Of returns the literal of the target numbering that corresponds to l.
func (t Translation[From, To]) Of(l From) To { return t[l>>1] ^ To(l&1) }

// Append translates each literal of lits to the target numbering, appends the results to list, and
// returns the extended list.
func (t Translation[From, To]) Append(list []To, lits []From) []To {
	for _, l := range lits {
		list = append(list, t[l>>1]^To(l&1))
	}
	return list
}

// Assignment gives a truth value to each variable or node of one numbering.
type Assignment[L Literal] []bool

// Holds reports whether l is true.
func (a Assignment[L]) Holds(l L) bool { return a[l>>1] != (l&1 == 1) }

// Satisfies reports whether at least one of the literals is true.
func (a Assignment[L]) Satisfies(lits []L) bool {
	for _, l := range lits {
		if a[l>>1] != (l&1 == 1) {
			return true
		}
	}
	return false
}
