package reduce

import (
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/gate"
	"qprep/qbcp"
)

// Gates merges the variables that have the same definition, and moves defined
// variables outward, next to their inputs.
//
// Besides gates it knows one-sided definitions. If no clause with ¬l has a
// variable inner to l, then l can be true exactly when the rest of all these
// clauses holds: that satisfies them, and a true l never hurts another clause.
//
// See Wimmer, Reimer, Marin and Becker, "HQSpre: An Effective Preprocessor for QBF and DQBF"
// (TACAS 2017).
type Gates struct {
	propagator    *qbcp.Propagator
	f             *formula.Formula
	finder, other gate.Finder
	marks         formula.Marks
	topic         formula.Topic
	// outputs is an open-addressed table with the literal that last had each hash of a definition. Entries go
	// stale, so a hit is checked against the clauses.
	outputs []entry
	entries int
	next    logic.Var
	// definition is the clauses by which a variable moves, and cases is as in gate.Gate.
	definition []formula.Ref
	cases      []logic.Lit
}

type hash uint64

// entry is free while its tag, the hash's high half made odd, is zero.
type entry struct {
	tag uint32
	lit logic.Lit
}

func (h hash) with(l logic.Lit) hash {
	const multiplier = 0x9e3779b97f4a7c15
	h = (h ^ hash(l+1)) * multiplier
	return h ^ h>>29
}

// NewGates returns the technique for the propagator's formula.
func NewGates(propagator *qbcp.Propagator) *Gates {
	f := propagator.F
	return &Gates{
		propagator: propagator, f: f, finder: gate.NewFinder(f), other: gate.NewFinder(f),
		topic: formula.NewTopic(f, formula.Added|formula.Removed),
	}
}

// Run works within the budget and reports whether it reached its fixed point.
func (g *Gates) Run() bool {
	f := g.f
	const perVar = 120
	if !f.Memory.Affords(int64(f.Vars()) * perVar) {
		return false
	}
	for quiet := 0; quiet < f.Vars(); quiet++ {
		g.next++
		if int(g.next) >= f.Vars() {
			g.next = 0
			f.Meter.Add(f.Vars() / 4)
		}
		v := g.next
		if !g.topic.TouchedVar(v) {
			continue
		}
		if f.Halted() {
			return false
		}
		g.topic.UntouchVar(v)
		if version := f.Version(); f.Occurs(v) && !f.Universal(v.Pos()) {
			g.examine(v)
			if f.Version() != version {
				g.propagator.Propagate()
				f.Tidy()
				quiet = -1
			}
		}
	}
	return true
}

func (g *Gates) examine(v logic.Var) {
	f := g.f
	target := f.Level(v.Pos())
	output := logic.NoLit
	twin := logic.NoLit
	// consider keeps the definition that lets v go furthest out.
	consider := func(l logic.Lit, level logic.Level, clauses []formula.Ref, cases []logic.Lit) {
		if f.Before(level, target) {
			target = level
			output = l
			g.definition = append(g.definition[:0], clauses...)
			g.cases = append(g.cases[:0], cases...)
		}
	}
	found := g.finder.Find(v, func(candidate *gate.Gate) bool {
		consider(candidate.Output, f.Needed(v.Pos(), candidate.Inputs), candidate.Clauses, candidate.Cases())
		twin = g.equalGate(candidate)
		return twin != logic.NoLit
	})
	if found != nil {
		equate(f, found.Output, twin, found.Cases())
		return
	}
	if !f.May(evidence.MoveOutward) || f.Frozen(v.Pos()) {
		return
	}
	for _, l := range v.Lits() {
		if !seesPartners(f, l) || f.Count(l.Not()) == 0 {
			continue
		}
		if twin := g.equalOneSided(l); twin != logic.NoLit && f.May(evidence.Redefine) {
			f.Define(l, l, f.Occurrences(l.Not()))
			f.Define(twin, twin, f.Occurrences(twin.Not()))
			equate(f, l, twin, nil)
			return
		}
		consider(l, f.NeededIn(l, f.Occurrences(l.Not())), f.Occurrences(l.Not()), nil)
	}
	if output != logic.NoLit && f.MayMove(output, target) {
		f.MoveDefined(output, g.definition, g.cases, target)
	}
}

// moveToDefinition moves a variable that the clauses leave no choice next to their other variables.
func moveToDefinition(f *formula.Formula, l logic.Lit, clauses []formula.Ref) {
	if level := f.NeededIn(l, clauses); f.Before(level, f.Level(l)) && f.MayMove(l, level) {
		f.MoveDefined(l, clauses, nil, level)
	}
}

func (g *Gates) slot(tag uint32) *entry {
	for at := tag >> 1; ; at++ {
		if o := &g.outputs[int(at)&(len(g.outputs)-1)]; o.tag == 0 || o.tag == tag {
			return o
		}
	}
}

// resize makes room in the table, and drops the entries of variables that are gone.
func (g *Gates) resize() {
	live := slices.DeleteFunc(g.outputs, func(o entry) bool { return o.tag == 0 || int(o.lit.Var()) >= g.f.Vars() || !g.f.Occurs(o.lit.Var()) })
	g.outputs = make([]entry, 2<<bits.Len(uint(max(len(live), g.f.Vars()))))
	g.entries = len(live)
	for _, o := range live {
		*g.slot(o.tag) = o
	}
}

// swap records the output under the hash, and returns the output that was there before, if the two could be merged.
func (g *Gates) swap(h hash, output logic.Lit) logic.Lit {
	g.f.Meter.Add(8)
	if 4*g.entries >= 3*len(g.outputs) {
		g.resize()
	}
	tag := uint32(h>>32) | 1
	slot := g.slot(tag)
	previous := slot.lit
	known := slot.tag != 0
	slot.tag = tag
	slot.lit = output
	if !known {
		g.entries++
	}
	if !known || previous.Var() == output.Var() || int(previous.Var()) >= g.f.Vars() || g.f.Universal(previous) ||
		!replaceable(g.f, previous, output) {
		return logic.NoLit
	}
	return previous
}

// equalGate returns the output of another gate like this one, or NoLit.
func (g *Gates) equalGate(this *gate.Gate) logic.Lit {
	h := hash(this.Kind)
	for _, l := range this.Inputs {
		h = h.with(l)
	}
	twin := g.swap(h, this.Output)
	if twin == logic.NoLit || g.other.Find(twin.Var(), func(that *gate.Gate) bool {
		return that.Output == twin && that.Kind == this.Kind && slices.Equal(that.Inputs, this.Inputs)
	}) == nil {
		return logic.NoLit
	}
	return twin
}

// equalOneSided returns another literal whose negation has the same clauses as
// that of l, or NoLit.
func (g *Gates) equalOneSided(l logic.Lit) logic.Lit {
	f := g.f
	if f.Count(l.Not()) > tuning.MaxOneSided {
		return logic.NoLit
	}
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
	twin := g.swap(all, l)
	if twin == logic.NoLit || f.Frozen(twin) || f.Count(twin.Not()) != f.Count(l.Not()) ||
		!seesPartners(f, twin) || !g.covers(l.Not(), twin.Not()) || !g.covers(twin.Not(), l.Not()) {
		return logic.NoLit
	}
	return twin
}

// covers reports whether each clause with a is also there with b in its place.
func (g *Gates) covers(a, b logic.Lit) bool {
	f := g.f
	g.marks.Fit(f)
	for _, c := range f.Occurrences(a) {
		g.marks.Reset(f.Lits(c)...)
		f.Meter.Add(f.Count(b) + f.Size(c))
		if g.marks.Has(b) || g.marks.Has(b.Not()) || !slices.ContainsFunc(f.Occurrences(b), func(d formula.Ref) bool {
			return f.Size(d) == f.Size(c) && !slices.ContainsFunc(f.Lits(d), func(k logic.Lit) bool {
				return k == a || k != b && !g.marks.Has(k)
			})
		}) {
			return false
		}
	}
	return true
}

// seesPartners reports whether l sees all variables in the clauses with its negation.
func seesPartners(f *formula.Formula, l logic.Lit) bool {
	for _, c := range f.Occurrences(l.Not()) {
		f.Meter.Add(1 + f.Size(c)/2)
		if !f.SeesAll(l, f.Lits(c)) {
			return false
		}
	}
	return true
}
