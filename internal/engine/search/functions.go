package search

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
	"qprep/internal/sat/resolution"
)

// trace records the derivations, from which the winner's functions are read as in
// Balabanov, Jiang, Janota and Widl, "Efficient Extraction of QBF (Counter)models from
// Long-Distance Resolution Proofs" (AAAI 2015).
type trace struct {
	resolution.Trace
	// lemma is that of the outcome. extract sets it.
	lemma aiger.Lemma
	// given is where the nodes end that the circuit had before any extraction.
	given circuit.Node
}

func (t *trace) Resolve(id ID, lits []game.Lit, _ Player, pivot game.Lit) {
	if !t.Knows(id) {
		given := make([]logic.Lit, len(lits))
		for i, l := range lits {
			given[i] = logic.Lit(l)
		}
		t.Give(id, given)
	}
	t.Trace.Resolve(id, logic.Lit(pivot))
}

func (t *trace) Learn(id ID, _ []game.Lit) { t.Derive(id) }

func (t *trace) Keep(live func() []ID) { t.Prune(live) }

// term is a variable of a constraint, with the value that falsifies its literal. After
// a long-distance step that is a function of the pivots.
type term struct {
	variable  game.Var
	falsifier circuit.Lit
}

// extractor replays derivations, and adds the gates that they need to the encoding's circuit.
type extractor struct {
	*encoding
	loser   Player
	derived map[ID][]term
	// The resolvent has its variables by level, and their falsifiers or NoLit by variable.
	byLevel    [][]game.Var
	falsifiers game.ByVariable
	// rules has, by level of the winner, what to play.
	rules [][]rule
	// definitions has the function of each variable of the winner that has a rule, by node.
	definitions map[circuit.Node]circuit.Lit
	// hints has what falsifies each reduced and each learnt constraint, in the order of their derivation.
	hints []aiger.Hint
	// gates has those that the steps since the last hint rest on, beyond the circuit's own, which end at given.
	gates []circuit.Lit
	given circuit.Node
}

// rule is values for some of a level's variables, ascending. They win if its condition is the first that holds.
type rule struct {
	condition circuit.Lit
	values    []term
}

func (x *extractor) nodeOf(l game.Lit) circuit.Lit {
	return x.nodes[l.Var()].Pos().NotIf(l.Negative())
}

// extract sets the winner's functions, by node, given inputs for the loser's variables.
func (t *trace) extract(e *encoding, loser Player, graph *circuit.Graph, functions circuit.Image) bool {
	x := &extractor{
		encoding: e, loser: loser, derived: map[ID][]term{}, rules: make([][]rule, len(e.atLevel)),
		byLevel: make([][]game.Var, len(e.atLevel)), falsifiers: slices.Repeat(game.ByVariable{circuit.NoLit}, len(e.levels)),
	}
	t.given = cmp.Or(t.given, circuit.Node(e.Len()))
	x.given = t.given
	last := e.lastID + 1
	if t.Chain(last) == nil {
		t.Derive(last)
	}
	for _, id := range t.Core(last) {
		if e.meter.Spent() {
			return false
		}
		for _, l := range t.Given(id) {
			x.derived[id] = append(x.derived[id], term{game.Var(l.Var()), circuit.True.NotIf(!l.Negative())})
		}
		if chain := t.Chain(id); chain != nil {
			x.derived[id] = x.replay(chain)
		}
	}
	listed := circuit.Node(x.Len())
	t.lemma = x.lemma(graph, x.compose(graph, functions), listed)
	return true
}

func (x *extractor) replay(steps []resolution.Step) []term {
	hinted := false
	for _, s := range steps {
		x.meter.Add(len(x.derived[s.Antecedent]))
		for _, t := range x.derived[s.Antecedent] {
			x.falsifying(t)
			switch known := &x.falsifiers[t.variable]; {
			case t.variable == game.Lit(s.Pivot).Var():
				*known = circuit.NoLit
			case *known == circuit.NoLit:
				*known, x.byLevel[x.levels[t.variable]] = t.falsifier, append(x.byLevel[x.levels[t.variable]], t.variable)
			default:
				// A true pivot satisfies the reason, so the winner must then falsify the resolvent's term, and
				// otherwise the reason's.
				*known = x.choice(x.nodeOf(game.Lit(s.Pivot)), *known, t.falsifier)
			}
		}
		hinted = x.reduceTerms()
	}
	if !hinted {
		x.hint(x.falsified())
	}
	x.gates = x.gates[:0]
	return x.take(0)
}

func (x *extractor) has(v game.Var) bool { return x.falsifiers[v] != circuit.NoLit }

// take removes the terms from a level on, and returns them.
func (x *extractor) take(level int) (terms []term) {
	for ; level < len(x.byLevel); level++ {
		for _, v := range x.byLevel[level] {
			if x.has(v) {
				terms = append(terms, term{v, x.falsifiers[v]})
				x.falsifiers[v] = circuit.NoLit
			}
		}
		x.byLevel[level] = x.byLevel[level][:0]
	}
	return terms
}

// falsified returns what holds when the resolvent is false.
func (x *extractor) falsified() (cube []circuit.Lit) {
	for _, vars := range x.byLevel {
		for _, v := range vars {
			if x.has(v) {
				cube = append(cube, x.falsifying(term{v, x.falsifiers[v]}))
			}
		}
	}
	return cube
}

// reduceTerms makes the winner falsify the reduced literals whenever the rest is false. It reports whether there were any.
func (x *extractor) reduceTerms() bool {
	kept := len(x.byLevel)
	for kept > 0 && (PlayerOf(logic.Level(kept-1)) != x.loser || !slices.ContainsFunc(x.byLevel[kept-1], x.has)) {
		kept--
	}
	reduced := x.take(kept)
	if len(reduced) == 0 {
		return false
	}
	falsified := x.falsified()
	x.meter.Add(4 * (len(falsified) + len(reduced)))
	condition := x.And(falsified...)
	if len(falsified) > 1 && condition.Node() >= x.given {
		x.gates = append(x.gates, condition)
		x.hint(falsified)
		x.gates = append(x.gates, condition)
		falsified = []circuit.Lit{condition}
	}
	x.hint(falsified)
	x.falsified() // the next steps rest on its gates again
	for len(reduced) > 0 {
		level := x.levels[reduced[0].variable]
		end := 1
		for end < len(reduced) && x.levels[reduced[end].variable] == level {
			end++
		}
		slices.SortFunc(reduced[:end], func(a, b term) int { return cmp.Compare(a.variable, b.variable) })
		x.rules[level] = append(x.rules[level], rule{condition, reduced[:end]})
		reduced = reduced[end:]
	}
	return true
}

// compose gives each variable of the winner its function. It returns the images in the graph so far.
func (x *extractor) compose(graph *circuit.Graph, functions circuit.Image) circuit.Image {
	x.definitions = map[circuit.Node]circuit.Lit{}
	for _, rules := range x.rules {
		for _, t := range x.firstThatApplies(rules).values {
			x.definitions[x.nodes[t.variable]] = t.falsifier
		}
	}
	image := slices.Repeat(circuit.Image{circuit.NoLit}, x.Len())
	image[0] = circuit.False
	var winners []circuit.Node
	for v, n := range x.nodes {
		switch {
		case x.IsGate(n):
		case PlayerOf(x.levels[v]) == x.loser:
			image[n] = functions[n]
		default:
			winners = append(winners, n)
		}
	}
	for _, n := range winners {
		functions[n] = graph.Substitute(x.Graph, n, image, x.definition)
	}
	return image
}

func (x *extractor) definition(n circuit.Node) circuit.Lit { return x.definitions[n] }

// firstThatApplies joins some rules into one. It halves them, so that a checker gets from a condition to its values in
// few steps.
func (x *extractor) firstThatApplies(rules []rule) rule {
	if len(rules) <= 1 {
		return append(slices.Clip(rules), rule{})[0]
	}
	early := x.firstThatApplies(rules[:len(rules)/2])
	late := x.firstThatApplies(rules[len(rules)/2:])
	joined := rule{condition: x.Or(early.condition, late.condition)}
	a := early.values
	b := late.values
	x.meter.Add(4 * (len(a) + len(b)))
	for len(a) > 0 && len(b) > 0 {
		switch t := a[0]; {
		case t.variable < b[0].variable:
			joined.values = append(joined.values, t)
			a = a[1:]
		case t.variable > b[0].variable:
			joined.values = append(joined.values, b[0])
			b = b[1:]
		default:
			joined.values = append(joined.values, term{t.variable, x.Ite(early.condition, t.falsifier, b[0].falsifier)})
			a = a[1:]
			b = b[1:]
		}
	}
	joined.values = append(append(joined.values, a...), b...)
	return joined
}
