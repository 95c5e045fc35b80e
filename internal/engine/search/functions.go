package search

import (
	"iter"
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/logic"
	"qprep/internal/sat/resolution"
)

// trace records the derivations, from which the winner's functions are read as in
// Balabanov, Jiang, Janota and Widl, "Efficient Extraction of QBF (Counter)models from
// Long-Distance Resolution Proofs" (AAAI 2015).
type trace struct {
	resolution.Trace
	// hints is the Hints of the outcome. extract sets it.
	hints iter.Seq[[]circuit.Lit]
}

func (t *trace) Resolve(id ID, lits []logic.Lit, _ Player, pivot logic.Lit) {
	t.Give(id, lits)
	t.Trace.Resolve(id, pivot)
}

func (t *trace) Learn(id ID, _ []logic.Lit) { t.Derive(id) }

func (t *trace) Keep(live func() []ID) { t.Prune(live) }

// term is a variable of a constraint, with the value that falsifies its literal. After
// a long-distance step that is a function of the pivots.
type term struct {
	variable  logic.Var
	falsifier circuit.Lit
}

// extractor replays derivations in a graph whose node v+1 is the search's variable v.
type extractor struct {
	*encoding
	loser   Player
	graph   *circuit.Graph
	derived map[ID][]term
	// The resolvent has its variables by level, and their falsifiers or NoLit by variable.
	byLevel    [][]logic.Var
	falsifiers circuit.Image
	// rules has, by variable of the winner, the values to play, each under its condition.
	rules [][]rule
	// hints has what falsifies each reduced and each learnt constraint, in the order of their derivation.
	hints [][]circuit.Lit
}

type rule struct{ condition, value circuit.Lit }

func nodeOf(l logic.Lit) circuit.Lit { return l + 2 }

// extract sets the winner's functions, by node, given inputs for the loser's variables.
func (t *trace) extract(e *encoding, loser Player, graph *circuit.Graph, functions circuit.Image) bool {
	x := &extractor{
		encoding: e, loser: loser, graph: circuit.NewGraph(), derived: map[ID][]term{}, rules: make([][]rule, len(e.levels)),
		byLevel: make([][]logic.Var, len(e.atLevel)), falsifiers: slices.Repeat(circuit.Image{logic.NoLit}, len(e.levels)),
	}
	for range e.levels {
		x.graph.Variable(0)
	}
	last := e.lastID + 1
	if t.Chain(last) == nil {
		t.Derive(last)
	}
	for _, id := range t.Core(last) {
		if e.meter.Spent() {
			return false
		}
		for _, l := range t.Given(id) {
			x.derived[id] = append(x.derived[id], term{l.Var(), circuit.True.NotIf(!l.Negative())})
		}
		if chain := t.Chain(id); chain != nil {
			x.derived[id] = x.replay(chain)
		}
	}
	inGraph := x.compose(graph, functions)
	t.hints = func(yield func([]circuit.Lit) bool) {
		for _, cube := range x.hints {
			for i, l := range cube {
				cube[i] = inGraph(l)
			}
			if !yield(cube) {
				return
			}
		}
	}
	return true
}

func (x *extractor) replay(steps []resolution.Step) (result []term) {
	for _, s := range steps {
		x.meter.Add(len(x.derived[s.Antecedent]))
		for _, t := range x.derived[s.Antecedent] {
			switch known := &x.falsifiers[t.variable]; {
			case t.variable == s.Pivot.Var():
				*known = logic.NoLit
			case *known == logic.NoLit:
				*known, x.byLevel[x.levels[t.variable]] = t.falsifier, append(x.byLevel[x.levels[t.variable]], t.variable)
			default:
				// A true pivot satisfies the reason, so the winner must then falsify the resolvent's term, and
				// otherwise the reason's.
				*known = x.graph.Ite(nodeOf(s.Pivot), *known, t.falsifier)
			}
		}
		x.reduceTerms()
	}
	x.hints = append(x.hints, x.falsified())
	return x.take(0)
}

func (x *extractor) has(v logic.Var) bool { return x.falsifiers[v] != logic.NoLit }

// take removes the terms from a level on, and returns them.
func (x *extractor) take(level int) (terms []term) {
	for ; level < len(x.byLevel); level++ {
		for _, v := range x.byLevel[level] {
			if x.has(v) {
				terms, x.falsifiers[v] = append(terms, term{v, x.falsifiers[v]}), logic.NoLit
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
				cube = append(cube, x.graph.Ite(x.falsifiers[v], nodeOf(v.Pos()), nodeOf(v.Neg())))
			}
		}
	}
	return cube
}

// reduceTerms makes the winner falsify the reduced literals whenever the rest is false.
func (x *extractor) reduceTerms() {
	kept := len(x.byLevel)
	for kept > 0 && (PlayerOf(logic.Level(kept-1)) != x.loser || !slices.ContainsFunc(x.byLevel[kept-1], x.has)) {
		kept--
	}
	reduced := x.take(kept)
	if len(reduced) == 0 {
		return
	}
	falsified := x.falsified()
	x.meter.Add(4 * (len(falsified) + len(reduced)))
	condition := x.graph.And(falsified...)
	x.hints = append(x.hints, []circuit.Lit{condition})
	for _, t := range reduced {
		x.rules[t.variable] = append(x.rules[t.variable], rule{condition, t.falsifier})
	}
}

// compose puts in for each gate its definition, and for each variable of the winner the first of its rules that
// applies. It returns a function that does the same for any other literal of the extractor's graph.
func (x *extractor) compose(graph *circuit.Graph, functions circuit.Image) func(circuit.Lit) circuit.Lit {
	definitions := make(circuit.Image, len(x.nodes))
	for v, n := range x.nodes {
		definitions[v] = x.firstThatApplies(x.rules[v])
		if x.IsGate(n) {
			definitions[v] = x.definition(n, PlayerOf(x.levels[v]))
		}
	}
	image := slices.Repeat(circuit.Image{logic.NoLit}, x.graph.Len())
	image[0] = circuit.False
	var winners []logic.Var
	for v, n := range x.nodes {
		switch {
		case x.IsGate(n):
		case PlayerOf(x.levels[v]) == x.loser:
			image[v+1] = functions[n]
		default:
			winners = append(winners, logic.Var(v))
		}
	}
	inGraph := func(l circuit.Lit) circuit.Lit {
		return graph.Substitute(x.graph, l.Var(), image, func(n circuit.Node) circuit.Lit { return definitions[n-1] }).NotIf(l.Negative())
	}
	for _, v := range winners {
		functions[x.nodes[v]] = inGraph(nodeOf(v.Pos()))
	}
	return inGraph
}

// definition returns a gate over a player's variables. The clauses that a stage's gate reads have none.
func (x *extractor) definition(n circuit.Node, p Player) circuit.Lit {
	var inputs []circuit.Lit
	for _, l := range x.Inputs(n) {
		if x.lits[p][l.Var()] == logic.NoLit {
			inputs = append(inputs, x.definition(l.Var(), p).NotIf(l.Negative()))
		} else {
			inputs = append(inputs, nodeOf(x.lits[p].Of(l)))
		}
	}
	return x.graph.And(inputs...)
}

// firstThatApplies returns the value of the first rule whose condition holds, or else of the last. Neighbours
// with the same value become one.
func (x *extractor) firstThatApplies(rules []rule) (function circuit.Lit) {
	var conditions []circuit.Lit
	for i, r := range slices.Backward(rules) {
		if i == len(rules)-1 {
			function = r.value
		}
		conditions = append(conditions, r.condition)
		if i == 0 || rules[i-1].value != r.value {
			function, conditions = x.graph.Ite(x.graph.Or(conditions...), r.value, function), conditions[:0]
		}
	}
	return function
}
