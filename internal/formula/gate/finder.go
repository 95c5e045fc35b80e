// Package gate recognises gates: sets of clauses that define a variable as a function of other
// variables. For example, (¬y ∨ a)(¬y ∨ b)(y ∨ ¬a ∨ ¬b) defines y = a ∧ b.
//
// A Finder looks for the gates of one variable, and a Recovery turns a whole formula into a circuit.
package gate

import (
	"cmp"
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
)

// Kind is the function that a gate computes.
type Kind uint8

// These are the kinds of gate that a Finder recognises.
const (
	And Kind = iota // the conjunction of the inputs
	Ite             // if the first input then the second, else the third
	Xor             // the parity of three or four inputs (a parity of two inputs is an Ite)
)

// Gate is the definition of a literal by some clauses. It is in a normal form: two gates that
// compute the same function of the same variables have equal Kind and Inputs.
type Gate struct {
	Kind    Kind
	Output  logic.Lit
	Inputs  []logic.Lit
	Clauses []formula.Ref
}

// Cases returns the inputs on which a proof must branch to show, by unit propagation, that two
// equal gates have equal outputs.
func (g *Gate) Cases() []logic.Lit {
	switch g.Kind {
	case Ite:
		return g.Inputs[:1]
	case Xor:
		return g.Inputs[1:]
	default:
		return nil
	}
}

// The clauses of an Xor gate have between minXorClause and maxXorClause literals.
const (
	minXorClause = 4
	maxXorClause = 5
)

// Finder looks for the definitions of one variable at a time.
type Finder struct {
	f        *formula.Formula
	gate     Gate
	implied  formula.Marks
	binaries []binary
	ternary  [2][]ternary // index 0 has the clauses with the positive output literal
	halves   []half
}

// NewFinder returns a finder for the formula.
func NewFinder(f *formula.Formula) Finder { return Finder{f: f} }

// binary is a clause (¬l ∨ implied), where l is the output of a possible AND gate.
type binary struct {
	implied logic.Lit
	clause  formula.Ref
}

// ternary is a clause of three literals: a literal of the gate's output variable, and the literals
// a and b.
type ternary struct {
	a, b   logic.Lit
	clause formula.Ref
}

// half is one branch of an if-then-else gate: the two clauses of condition → (output ↔ value).
type half struct {
	condition, value logic.Lit
	clauses          [2]formula.Ref
}

// Find calls `accept` with each gate that defines v, until `accept` returns true. It returns the
// accepted gate, or nil if no gate was accepted. The gate is valid until the next call of Find.
// `accept` must not change the formula.
//
// If the input was a circuit with a gate for v, and the gate's clauses are intact, Find offers only
// that gate.
func (g *Finder) Find(v logic.Var, accept func(*Gate) bool) *Gate {
	if g.declared(v) {
		if accept(&g.gate) {
			return &g.gate
		}
		return nil
	}
	g.implied.Fit(g.f)
	if g.and(v.Pos(), accept) || g.and(v.Neg(), accept) || g.ite(v, accept) || g.xor(v, accept) {
		return &g.gate
	}
	return nil
}

func (g *Finder) begin(kind Kind, output logic.Lit, clauses ...formula.Ref) *Gate {
	g.gate.Kind = kind
	g.gate.Output = output
	g.gate.Inputs = g.gate.Inputs[:0]
	g.gate.Clauses = append(g.gate.Clauses[:0], clauses...)
	return &g.gate
}

// declared reports whether v is an AND gate of the input circuit, with all the gate's clauses still
// in the formula. If so, it stores the gate in g.gate.
func (g *Finder) declared(v logic.Var) bool {
	known := g.begin(And, v.Pos())
	known.Clauses = g.f.Declared(known.Clauses, v)
	if len(known.Clauses) == 0 {
		return false
	}
	slices.Reverse(known.Clauses)
	for _, l := range g.f.Lits(known.Clauses[0]) {
		if l.Var() != v {
			known.Inputs = append(known.Inputs, l.Not())
		}
	}
	g.f.Meter.Add(4 * len(known.Clauses))
	slices.Sort(known.Inputs)
	return true
}

// and looks for the clauses (¬l ∨ a)(¬l ∨ b)…(l ∨ ¬a ∨ ¬b …), which define l as a conjunction. It
// reports whether `accept` returned true for such a gate. It also collects the ternary clauses with
// ¬l, for use by Finder.ite.
func (g *Finder) and(l logic.Lit, accept func(*Gate) bool) bool {
	f := g.f
	g.implied.Reset()
	g.binaries = g.binaries[:0]
	ternaries := g.ternary[l.Not()&1][:0]
	f.Meter.Add(f.Count(l.Not()))
	for _, c := range f.Occurrences(l.Not()) {
		switch lits := f.Lits(c); {
		case len(lits) == 2:
			other := lits[0] ^ lits[1] ^ l.Not()
			g.implied.Add(other)
			g.binaries = append(g.binaries, binary{implied: other, clause: c})
		case len(lits) == 3 && len(ternaries) < tuning.MaxTernaries:
			at := slices.Index(lits, l.Not())
			ternaries = append(ternaries, ternary{a: lits[(at+1)%3], b: lits[(at+2)%3], clause: c})
		}
	}
	g.ternary[l.Not()&1] = ternaries
	available := len(g.implied.Lits())
	sorted := false
	if available == 0 {
		return false
	}
	lacksBinary := func(k logic.Lit) bool { return k != l && !g.implied.Has(k.Not()) }
	f.Meter.Add(f.Count(l))
	for _, c := range f.Occurrences(l) {
		lits := f.Lits(c)
		if len(lits) < 2 || len(lits) > available+1 || slices.ContainsFunc(lits, lacksBinary) {
			continue
		}
		if !sorted {
			slices.SortStableFunc(g.binaries, func(a, b binary) int {
				return cmp.Compare(a.implied, b.implied)
			})
			sorted = true
		}
		found := g.begin(And, l, c)
		for _, k := range lits {
			if k != l {
				found.Inputs = append(found.Inputs, k.Not())
				found.Clauses = append(found.Clauses, g.implying(k.Not()))
			}
		}
		f.Meter.Add(2 * len(lits))
		slices.Sort(found.Inputs)
		if accept(found) {
			return true
		}
	}
	return false
}

// implying returns the clause (¬output ∨ l) of the AND gate that is being matched. It searches
// g.binaries, which must be sorted. If the clause has duplicates, it returns the last copy.
func (g *Finder) implying(l logic.Lit) formula.Ref {
	end, _ := slices.BinarySearchFunc(g.binaries, l+1, func(b binary, l logic.Lit) int {
		return cmp.Compare(b.implied, l)
	})
	return g.binaries[end-1].clause
}

// ite looks for an if-then-else gate that defines v, and reports whether `accept` returned true for
// such a gate. The gate consists of the four ternary clauses of c → (v ↔ a) and ¬c → (v ↔ b).
func (g *Finder) ite(v logic.Var, accept func(*Gate) bool) bool {
	g.halves = g.halves[:0]
	g.f.Meter.Add(len(g.ternary[0]) * len(g.ternary[1]) / 4)
	for _, p := range g.ternary[0] {
		for _, n := range g.ternary[1] {
			for range 2 {
				if p.a == n.a && p.b == n.b.Not() || p.a == n.b && p.b == n.a.Not() {
					clauses := [2]formula.Ref{p.clause, n.clause}
					found := half{condition: p.a.Not(), value: p.b.Not(), clauses: clauses}
					g.halves = append(g.halves, found)
				}
				p.a, p.b = p.b, p.a
			}
		}
	}
	g.f.Meter.Add(len(g.halves) * len(g.halves) / 4)
	for _, then := range g.halves {
		for _, otherwise := range g.halves {
			if then.condition.Negative() || otherwise.condition != then.condition.Not() {
				continue
			}
			// An XOR of two inputs matches the if-then-else pattern twice, once with each input as
			// the condition. Only the match with the smaller literal as the condition is kept.
			isParity := then.value == otherwise.value.Not()
			if isParity && then.value < then.condition {
				continue
			}
			flip := then.value.Negative()
			found := g.begin(Ite, v.Pos().NotIf(flip), then.clauses[:]...)
			found.Clauses = append(found.Clauses, otherwise.clauses[:]...)
			found.Inputs = append(found.Inputs,
				then.condition, then.value.NotIf(flip), otherwise.value.NotIf(flip))
			if accept(found) {
				return true
			}
		}
	}
	return false
}

// xor looks for an XOR gate that defines v, and reports whether `accept` returned true for such a
// gate. An XOR over n variables consists of 2^(n-1) clauses over these variables: either all
// clauses with an even number of negations, or all clauses with an odd number.
func (g *Finder) xor(v logic.Var, accept func(*Gate) bool) bool {
	f := g.f
	// The smallest XOR gate that this method finds has three inputs. Such a gate has four clauses
	// with v and four clauses with ¬v, so a variable with fewer occurrences is skipped.
	const fewest = 4
	pos := f.Count(v.Pos())
	neg := f.Count(v.Neg())
	if min(pos, neg) < fewest || pos+neg > tuning.MaxXorSearch {
		return false
	}
	for _, c := range f.Occurrences(v.Pos()) {
		lits := f.Lits(c)
		// An XOR gate has many clauses with v, but should be found only once. Exactly one of these
		// clauses negates either no input or only the first input, so the search starts only from
		// that clause.
		if len(lits) < minXorClause || len(lits) > maxXorClause || negatives(lits) > 1 {
			continue
		}
		found := g.begin(Xor, v.Pos().NotIf(negatives(lits) == 1))
		for _, l := range lits {
			if l.Var() != v {
				found.Inputs = append(found.Inputs, l.Var().Pos())
			}
		}
		slices.Sort(found.Inputs)
		if negatives(lits) == 1 && !slices.Contains(lits, found.Inputs[0].Not()) {
			continue
		}
		if g.gatherParity(found, c) && accept(found) {
			return true
		}
	}
	return false
}

// gatherParity looks for the clauses that have the same variables as `base`, and differ from `base`
// in an even number of signs. It appends these clauses to found.Clauses, and reports whether the
// formula has every such clause.
func (g *Finder) gatherParity(found *Gate, base formula.Ref) bool {
	f := g.f
	size := g.f.Size(base)
	var patterns uint32
	for _, l := range found.Output.Var().Lits() {
		f.Meter.Add(f.Count(l))
		for _, c := range f.Occurrences(l) {
			mayHaveSameVariables := f.Size(c) == size && f.Signature(c) == f.Signature(base)
			if !mayHaveSameVariables || negatives(f.Lits(c))%2 != negatives(f.Lits(base))%2 {
				continue
			}
			pattern := 0
			shared := 0
			for _, k := range f.Lits(c) {
				if at := slices.Index(found.Inputs, k.Var().Pos()); at >= 0 {
					pattern |= int(k&1) << at
					shared++
				}
			}
			if shared == size-1 && patterns&(1<<pattern) == 0 {
				patterns |= 1 << pattern
				found.Clauses = append(found.Clauses, c)
			}
		}
	}
	return bits.OnesCount32(patterns) == 1<<(size-1)
}

func negatives(lits []logic.Lit) int {
	count := 0
	for _, l := range lits {
		count += int(l & 1)
	}
	return count
}
