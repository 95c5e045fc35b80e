// Package gate recognises the clauses that define a variable as a function of others.
// Techniques, writers and engines share this one notion.
package gate

import (
	"cmp"
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
)

// Kind is a kind of function.
type Kind uint8

// The kinds.
const (
	And Kind = iota // the conjunction of the inputs
	Ite             // if the first input then the second, else the third
	Xor             // the parity of three or four inputs; of two it is an Ite
)

// Gate is a definition of a literal by clauses. Equal functions of equal inputs
// get equal kinds and inputs.
type Gate struct {
	Kind    Kind
	Output  logic.Lit
	Inputs  []logic.Lit
	Clauses []formula.Ref
}

// Cases returns the inputs that need values before the gate's clauses act by
// unit propagation.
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

// The searches for the two richer gates are quadratic in the occurrences that
// they look at; these bounds trade gates of busy variables against time.
const (
	maxXorClause = 5
)

// Finder looks for the definitions of one variable at a time.
type Finder struct {
	f        *formula.Formula
	gate     Gate
	implied  formula.Marks
	binaries []binary
	ternary  [2][]ternary // with the positive and the negative output
	halves   []half
}

// NewFinder returns a finder for the formula.
func NewFinder(f *formula.Formula) Finder { return Finder{f: f} }

// binary is a clause of size two, less the output.
type binary struct {
	implied logic.Lit
	clause  formula.Ref
}

// ternary is a clause of size three, less the output.
type ternary struct {
	a, b   logic.Lit
	clause formula.Ref
}

// half says that the output equals value while condition holds.
type half struct {
	condition, value logic.Lit
	clauses          [2]formula.Ref
}

// Find offers the gates of v to accept until it takes one, and returns that. The
// Gate is valid until the next call, and accept must not change the formula. A gate
// of the input is not searched for while its clauses are intact.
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
	g.gate = Gate{kind, output, g.gate.Inputs[:0], append(g.gate.Clauses[:0], clauses...)}
	return &g.gate
}

// declared takes the conjunction that the store knows for v, if any.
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

// and finds a conjunction, (¬l ∨ a)(¬l ∨ b)…(l ∨ ¬a ∨ ¬b …). It also lists the ternary clauses.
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
			g.binaries = append(g.binaries, binary{other, c})
		case len(lits) == 3 && len(ternaries) < tuning.MaxTernaries:
			at := slices.Index(lits, l.Not())
			ternaries = append(ternaries, ternary{lits[(at+1)%3], lits[(at+2)%3], c})
		}
	}
	g.ternary[l.Not()&1] = ternaries
	available := len(g.implied.Lits())
	sorted := false
	if available == 0 {
		return false
	}
	f.Meter.Add(f.Count(l))
	for _, c := range f.Occurrences(l) {
		lits := f.Lits(c)
		if len(lits) < 2 || len(lits) > available+1 ||
			slices.ContainsFunc(lits, func(k logic.Lit) bool { return k != l && !g.implied.Has(k.Not()) }) {
			continue
		}
		if !sorted {
			slices.SortStableFunc(g.binaries, func(a, b binary) int { return cmp.Compare(a.implied, b.implied) })
			sorted = true
		}
		found := g.begin(And, l, c)
		for _, k := range lits {
			if k != l {
				found.Inputs, found.Clauses = append(found.Inputs, k.Not()), append(found.Clauses, g.implying(k.Not()))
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

// implying returns the last of the sorted binary clauses that imply l.
func (g *Finder) implying(l logic.Lit) formula.Ref {
	end, _ := slices.BinarySearchFunc(g.binaries, l+1, func(b binary, l logic.Lit) int { return cmp.Compare(b.implied, l) })
	return g.binaries[end-1].clause
}

// ite finds an if-then-else among the ternary clauses: two equalities of the output, under opposite conditions.
func (g *Finder) ite(v logic.Var, accept func(*Gate) bool) bool {
	g.halves = g.halves[:0]
	g.f.Meter.Add(len(g.ternary[0]) * len(g.ternary[1]) / 4)
	for _, p := range g.ternary[0] {
		for _, n := range g.ternary[1] {
			for range 2 {
				if p.a == n.a && p.b == n.b.Not() || p.a == n.b && p.b == n.a.Not() {
					g.halves = append(g.halves, half{p.a.Not(), p.b.Not(), [2]formula.Ref{p.clause, n.clause}})
				}
				p.a, p.b = p.b, p.a
			}
		}
	}
	g.f.Meter.Add(len(g.halves) * len(g.halves) / 4)
	for _, then := range g.halves {
		for _, otherwise := range g.halves {
			// A parity shows twice, once with each input as the condition.
			if then.condition.Negative() || otherwise.condition != then.condition.Not() ||
				then.value == otherwise.value.Not() && then.value < then.condition {
				continue
			}
			flip := then.value.Negative()
			found := g.begin(Ite, v.Pos().NotIf(flip), then.clauses[0], then.clauses[1], otherwise.clauses[0], otherwise.clauses[1])
			found.Inputs = append(found.Inputs, then.condition, then.value.NotIf(flip), otherwise.value.NotIf(flip))
			if accept(found) {
				return true
			}
		}
	}
	return false
}

// xor finds all clauses of one parity over the variables of a longer clause.
func (g *Finder) xor(v logic.Var, accept func(*Gate) bool) bool {
	f := g.f
	const fewest = 4 // clauses of each sign, for three inputs
	pos := f.Count(v.Pos())
	neg := f.Count(v.Neg())
	if min(pos, neg) < fewest || pos+neg > tuning.MaxXorSearch {
		return false
	}
	for _, c := range f.Occurrences(v.Pos()) {
		lits := f.Lits(c)
		// One clause of each parity has at most its first input negated; start there.
		if len(lits) < fewest || len(lits) > maxXorClause || negatives(lits) > 1 {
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

// gatherParity collects the clauses that are like base but for an even number
// of signs, and reports whether all are there.
func (g *Finder) gatherParity(found *Gate, base formula.Ref) bool {
	f := g.f
	size := g.f.Size(base)
	var patterns uint32
	for _, l := range found.Output.Var().Lits() {
		f.Meter.Add(f.Count(l))
		for _, c := range f.Occurrences(l) {
			if f.Size(c) != size || f.Signature(c) != f.Signature(base) || negatives(f.Lits(c))%2 != negatives(f.Lits(base))%2 {
				continue
			}
			pattern := 0
			shared := 0
			for _, k := range f.Lits(c) {
				if at := slices.Index(found.Inputs, k.Var().Pos()); at >= 0 {
					pattern = pattern | int(k&1)<<at
					shared = shared + 1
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
