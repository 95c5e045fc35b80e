package reduce

// Structural hashing (gates) merges variables that have the same definition. It also moves each
// defined variable outward, next to its inputs, so that expansions need not copy it.
//
// A definition is a gate (AND, XOR or if-then-else), or is one-sided. A literal l has a one-sided
// definition if no clause with ¬l has a variable inner to l. Then l can be set true exactly when
// the other literals satisfy all those clauses. A true l never hurts any other clause.
//
// Example: in ∀a ∀b ∃c ∀u ∃x ∃y, with the clauses of x = a ∧ b and y = a ∧ b, one of x and y
// replaces the other, and moves into the block of c.
//
// Soundness: a variable moves only to a block that is not outer to any input of its definition.
//
// Cost: a search for patterns among each variable's clauses, and a lookup in a hash table. It is an
// incremental pass: a variable is examined again only after its clauses have changed.
//
// See Wimmer, Reimer, Marin and Becker, "HQSpre: An Effective Preprocessor for QBF and DQBF"
// (TACAS 2017).

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/gate"
	"qprep/qbcp"
)

// Gates merges variables with equal definitions, and moves defined variables outward.
type Gates struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	topic      formula.Topic
	// cursor is the position of the cyclic scan for variables whose clauses have changed.
	cursor logic.Var

	// finder finds the gates that define the variable being examined. twinFinder finds the gates of
	// a second variable, without overwriting the results of `finder`.
	finder, twinFinder gate.Finder
	definitions        definitionTable
	marks              formula.Marks
	// deepest is the formula's innermost level. No variable is inner to a variable of that level.
	deepest logic.Level
	// hasGate is true if a gate defines the examined variable.
	hasGate bool
	// best is the definition that lets the examined variable move furthest outward.
	best outwardMove
}

// outwardMove is a possible move of a defined variable to an outer quantifier block. It has the
// variable's definition, and the outermost level that this definition allows.
type outwardMove struct {
	// output is the defined literal. It is NoLit if no definition lets the variable move outward.
	output  logic.Lit
	level   logic.Level
	clauses []formula.Ref
	// cases lists the definition's inputs on which a proof must split cases, so that unit
	// propagation determines the defined literal; see gate.Gate.Cases.
	cases []logic.Lit
}

// NewGates returns a value whose Run method applies structural hashing of gates to the propagator's
// formula.
func NewGates(propagator *qbcp.Propagator) *Gates {
	f := propagator.F
	return &Gates{
		propagator:  propagator,
		f:           f,
		topic:       formula.NewTopic(f, formula.Added|formula.Removed),
		finder:      gate.NewFinder(f),
		twinFinder:  gate.NewFinder(f),
		definitions: definitionTable{f: f},
	}
}

// Run merges variables with equal definitions and moves defined variables outward, as far as the
// work budget allows. It returns true if it reached a fixed point, so that another call would
// change nothing.
func (g *Gates) Run() bool {
	const bytesPerVariable = 120
	f := g.f
	if !f.Memory.Affords(int64(f.Vars()) * bytesPerVariable) {
		return false
	}
	g.deepest = f.Deepest()
	for {
		touched := g.topic.NextTouched((g.cursor + 1).Pos())
		if touched == logic.NoLit {
			return true
		}
		v := touched.Var()
		g.cursor = v
		if f.Halted() {
			return false
		}
		g.topic.UntouchVar(v)
		if f.Universal(touched) {
			continue
		}
		version := f.Version()
		g.examine(v)
		if f.Version() != version {
			g.propagator.Propagate()
			f.Tidy()
		}
	}
}

// examine merges v with a variable that has the same definition, or else moves v outward.
func (g *Gates) examine(v logic.Var) {
	f := g.f
	g.best.output = logic.NoLit
	g.best.level = f.Level(v.Pos())
	if g.mergeByGate(v) || !f.May(evidence.MoveOutward) || f.Frozen(v.Pos()) {
		return
	}
	// A one-sided definition of v consists of all clauses with v, or of all clauses with ¬v. It is
	// tried only if no gate defines v. If a gate defines v, these clauses contain the gate's
	// inputs, so they cannot let v move further outward than the gate does.
	if !g.hasGate && (g.mergeByOneSided(v.Pos()) || g.mergeByOneSided(v.Neg())) {
		return
	}
	if g.best.output != logic.NoLit && f.MayMove(g.best.output, g.best.level) {
		f.MoveDefined(g.best.output, g.best.clauses, g.best.cases, g.best.level)
	}
}

// consider stores `move` in g.best if `move` takes the variable further outward than g.best does.
func (g *Gates) consider(move outwardMove) {
	if !g.f.Before(move.level, g.best.level) {
		return
	}
	g.best.output = move.output
	g.best.level = move.level
	g.best.clauses = append(g.best.clauses[:0], move.clauses...)
	g.best.cases = append(g.best.cases[:0], move.cases...)
}

// mergeByGate looks for another variable that is defined by the same gate as v. If there is such a
// variable, it merges the two and returns true. It also records in g.best how far outward each gate
// of v would let v move.
func (g *Gates) mergeByGate(v logic.Var) bool {
	twin := logic.NoLit
	g.hasGate = false
	found := g.finder.Find(v, func(candidate *gate.Gate) bool {
		g.hasGate = true
		g.consider(outwardMove{
			output:  candidate.Output,
			level:   g.f.Needed(v.Pos(), candidate.Inputs),
			clauses: candidate.Clauses,
			cases:   candidate.Cases(),
		})
		twin = g.equalGate(candidate)
		return twin != logic.NoLit
	})
	if found == nil {
		return false
	}
	equate(g.f, found.Output, twin, found.Cases())
	return true
}

// mergeByOneSided looks for another literal with the same one-sided definition as l (see the top of
// this file). If there is such a literal, it merges the two and returns true. Otherwise it records
// in g.best how far outward the definition would let l move.
func (g *Gates) mergeByOneSided(l logic.Lit) bool {
	f := g.f
	if f.Count(l.Not()) == 0 || g.isUselessAsOneSided(l) {
		return false
	}
	if f.Level(l) < g.deepest && !hasOneSidedDefinition(f, l) {
		return false
	}
	f.Meter.Add(f.Count(l.Not()))
	twin := g.equalOneSided(l)
	if twin != logic.NoLit && f.May(evidence.Redefine) {
		f.Define(l, l, f.Occurrences(l.Not()))
		f.Define(twin, twin, f.Occurrences(twin.Not()))
		equate(f, l, twin, nil)
		return true
	}
	clauses := f.Occurrences(l.Not())
	g.consider(outwardMove{output: l, level: f.NeededIn(l, clauses), clauses: clauses})
	return false
}

// isUselessAsOneSided reports whether the clauses with ¬l are useless as a definition of l. The
// result is true if two conditions hold. First, there are more than tuning.MaxOneSided such
// clauses, which is too many to compare with another literal's definition. Second, the variables of
// these clauses keep l from moving to an outer block. For a DQBF the result is always false.
func (g *Gates) isUselessAsOneSided(l logic.Lit) bool {
	f := g.f
	if !f.Linear() || f.Count(l.Not()) <= tuning.MaxOneSided {
		return false
	}
	return f.NeededIn(l, f.Occurrences(l.Not())) == f.Level(l)
}

// possibleTwin stores a defined literal in g.definitions, under the hash h of its definition. It
// returns the literal that was stored under h before, which probably has the same definition. It
// returns NoLit if there was no such literal, or if the two literals may not be merged.
func (g *Gates) possibleTwin(h hash, output logic.Lit) logic.Lit {
	f := g.f
	f.Meter.Add(8)
	previous := g.definitions.replace(h, output)
	isOtherVariable := previous != logic.NoLit && previous.Var() != output.Var()
	if !isOtherVariable || int(previous.Var()) >= f.Vars() {
		return logic.NoLit
	}
	if f.Universal(previous) || !mayEquate(f, previous, output) {
		return logic.NoLit
	}
	return previous
}

// equalGate looks for another gate with the same kind and the same inputs as the given gate. It
// returns the other gate's output literal, or NoLit if it finds no such gate.
func (g *Gates) equalGate(this *gate.Gate) logic.Lit {
	h := hash(this.Kind)
	for _, l := range this.Inputs {
		h = h.with(l)
	}
	twin := g.possibleTwin(h, this.Output)
	if twin == logic.NoLit {
		return logic.NoLit
	}
	isEqual := func(that *gate.Gate) bool {
		return that.Output == twin && that.Kind == this.Kind && slices.Equal(that.Inputs, this.Inputs)
	}
	if g.twinFinder.Find(twin.Var(), isEqual) == nil {
		return logic.NoLit
	}
	return twin
}

// equalOneSided looks for another literal k with the same one-sided definition as l: the clauses
// with ¬k must equal the clauses with ¬l, apart from these two literals. It returns k, or NoLit if
// it finds no such literal.
func (g *Gates) equalOneSided(l logic.Lit) logic.Lit {
	f := g.f
	if f.Count(l.Not()) > tuning.MaxOneSided {
		return logic.NoLit
	}
	twin := g.possibleTwin(hashOneSided(f, l), l)
	if twin == logic.NoLit || f.Frozen(twin) || f.Count(twin.Not()) != f.Count(l.Not()) {
		return logic.NoLit
	}
	isEqual := hasOneSidedDefinition(f, twin) &&
		g.allClausesMatch(l.Not(), twin.Not()) &&
		g.allClausesMatch(twin.Not(), l.Not())
	if !isEqual {
		return logic.NoLit
	}
	return twin
}

// hashOneSided hashes the clauses with ¬l, without ¬l itself. It uses sums, so that the order of the
// clauses and of their literals does not matter.
func hashOneSided(f *formula.Formula, l logic.Lit) hash {
	var all hash
	for _, c := range f.Occurrences(l.Not()) {
		var clause hash
		for _, k := range f.Lits(c) {
			if k != l.Not() {
				clause += hash(0).with(k)
			}
		}
		all += clause.with(0)
	}
	return all
}

// allClausesMatch reports whether, for each clause (a ∨ C), the formula also has the clause (b ∨
// C).
func (g *Gates) allClausesMatch(a, b logic.Lit) bool {
	f := g.f
	g.marks.Fit(f)
	differs := func(l logic.Lit) bool { return l == a || l != b && !g.marks.Has(l) }
	for _, c := range f.Occurrences(a) {
		g.marks.Reset(f.Lits(c)...)
		f.Meter.Add(f.Count(b) + f.Size(c))
		if g.marks.Has(b) || g.marks.Has(b.Not()) {
			return false
		}
		matches := func(d formula.Ref) bool {
			return f.Size(d) == f.Size(c) && !slices.ContainsFunc(f.Lits(d), differs)
		}
		if !slices.ContainsFunc(f.Occurrences(b), matches) {
			return false
		}
	}
	return true
}

// hasOneSidedDefinition reports whether no clause with ¬l has a variable that is inner to l.
func hasOneSidedDefinition(f *formula.Formula, l logic.Lit) bool {
	for _, c := range f.Occurrences(l.Not()) {
		f.Meter.Add(1 + f.Size(c)/2)
		if !f.MayDependOnAll(l, f.Lits(c)) {
			return false
		}
	}
	return true
}
