package generate

import (
	"slices"

	"qprep/qdimacs"
)

// Random returns a small random formula. Its number of variables or gates is a small minimum plus a
// random number up to about scale. True and false formulas come in similar numbers. Half of the
// formulas encode circuits, in which gates may be repeated or encoded in only one direction. Some
// formulas have free variables, repeated literals, tautologies, gaps in their numbering or
// symmetries.
func Random(seed uint64, scale int) *qdimacs.Formula {
	b := newBuilder(seed, uint64(scale))
	if b.oneIn(2) {
		b.prefix(3 + b.IntN(scale))
		count := len(b.existentials) + b.IntN(len(b.existentials)*5)
		b.randomClauses(count, 2+b.IntN(3))
	} else {
		b.prefix(2 + b.IntN(scale*2/3+1))
		b.encodedCircuit(2 + b.IntN(scale))
	}
	if isSymmetricSeed(seed) {
		b.symmetrize()
	}
	return b.finish()
}

// randomClauses adds n*width/3 random clauses that each have about width literals. Each clause has
// at least two existential literals, because otherwise universal reduction would leave many units.
func (b *builder) randomClauses(n, width int) {
	for range n * width / 3 {
		clause := []qdimacs.Lit{b.signed(b.existentials), b.signed(b.existentials)}
		for range width - 2 + b.IntN(2) {
			clause = append(clause, b.signed(b.lits))
		}
		b.add(clause...)
	}
}

// encodedCircuit adds the Tseitin clauses of random gates, and some short clauses over the last gates.
func (b *builder) encodedCircuit(gates int) {
	kinds := []gateKind{xorOfTwo, xorOfTwo, xorOfThree, ifThenElse, andOfTwo, andOfTwo, andOfTwo, andOfThree}
	hasOneSidedGates := b.oneIn(3)
	var kind gateKind
	var in []qdimacs.Lit
	for range gates {
		repeatsLastGate := in != nil && b.oneIn(6)
		if !repeatsLastGate {
			kind = kinds[b.IntN(len(kinds))]
			in = b.gateInputs()
		}
		if b.oneIn(10) {
			b.variable(qdimacs.ForAll)
		}
		first := len(b.clauses)
		out := b.variable(qdimacs.Exists)
		b.gate(kind, out, in)
		if hasOneSidedGates && b.oneIn(2) {
			impliesOutput := func(clause []qdimacs.Lit) bool { return clause[0] == out }
			kept := slices.DeleteFunc(b.clauses[first:], impliesOutput)
			b.clauses = b.clauses[:first+len(kept)]
		}
	}
	late := b.existentials[len(b.existentials)/2:]
	for range 2 + b.IntN(3+gates/3) {
		clause := []qdimacs.Lit{b.signed(late), b.signed(late), b.signed(b.lits)}
		b.add(clause[:1+b.IntN(3)]...)
	}
}

// gateInputs returns three random literals. The middle literal is drawn uniformly. The other two
// favour the variables that were created last, which makes the circuit deep.
func (b *builder) gateInputs() []qdimacs.Lit {
	in := make([]qdimacs.Lit, 3)
	for i := range in {
		recent := b.lits[b.IntN(len(b.lits)):]
		in[i] = b.signed(recent)
	}
	in[1] = b.signed(b.lits)
	return in
}

// Dense returns random clauses over about the given number of variables, in three to six blocks.
// The number of clauses is near the threshold at which such formulas turn false.
func Dense(seed uint64, variables int) *qdimacs.Formula {
	b := newBuilder(seed, 6)
	var universals []qdimacs.Lit
	blocks := 3 + b.IntN(4)
	for i := range variables {
		innerBlocks := blocks - 1 - i*blocks/variables
		if innerBlocks%2 == 0 {
			b.variable(qdimacs.Exists)
		} else {
			universals = append(universals, b.variable(qdimacs.ForAll))
		}
	}
	all := b.existentials
	late := all[len(all)/2:]
	for range len(all) * (6 + b.IntN(6)) {
		b.add(b.signed(all), b.signed(all), b.signed(late), b.signed(universals), b.signed(universals))
	}
	return b.finish()
}

// Game returns a formula with about the given number of variables, in five to nine blocks. Each
// existential block has clauses of its own that say which of its assignments are legal moves.
func Game(seed uint64, variables int) *qdimacs.Formula {
	b := newBuilder(seed, 7)
	moves := 3 + b.IntN(3)
	var universals []qdimacs.Lit
	for move := range moves {
		for i := 0; move > 0 && i <= b.IntN(1+variables/moves/2); i++ {
			universals = append(universals, b.variable(qdimacs.ForAll))
		}
		earlier := b.existentials
		for range max(2, 2*variables/moves/3) {
			b.variable(qdimacs.Exists)
		}
		own := b.existentials[len(earlier):]
		for range len(own) * (1 + b.IntN(3)) {
			if move == 0 {
				b.add(b.signed(own), b.signed(own), b.signed(own))
			} else {
				b.add(b.signed(own), b.signed(own), b.signed(earlier), b.signed(universals))
			}
		}
		// Add clauses with two universal literals each. The factor min(move, 1) skips these clauses
		// for the first existential block, because no universal precedes that block.
		for range len(own) * min(move, 1) * b.IntN(3) {
			b.add(b.signed(own), b.signed(b.existentials), b.signed(universals), b.signed(universals))
		}
	}
	return b.finish()
}
