package search

import (
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/core/circuit"
)

// trace records the derivations, from which the winner's functions are read as in
// Balabanov, Jiang, Janota and Widl, "Efficient Extraction of QBF (Counter)models from
// Long-Distance Resolution Proofs" (AAAI 2015).
type trace struct {
	steps  []step
	given  map[ID][]logic.Lit
	learnt map[ID]span
	start  int // of the current derivation
}

type step struct {
	constraint ID
	pivot      logic.Lit
}

// span is a derivation, as a range of steps.
type span struct{ start, end int }

func (t *trace) Resolve(id ID, lits []logic.Lit, _ Player, pivot logic.Lit) {
	if _, isLearnt := t.learnt[id]; !isLearnt && t.given[id] == nil {
		t.given[id] = slices.Clone(lits)
	}
	t.steps = append(t.steps, step{id, pivot})
}

func (t *trace) Learn(id ID, _ []logic.Lit) {
	t.learnt[id], t.start = span{t.start, len(t.steps)}, len(t.steps)
}

// core returns the learnt constraints that the last derivation rests on, oldest first.
func (t *trace) core() []ID {
	needed := map[ID]bool{}
	for queue := []span{{t.start, len(t.steps)}}; len(queue) > 0; queue = queue[1:] {
		for _, s := range t.steps[queue[0].start:queue[0].end] {
			if derivation, isLearnt := t.learnt[s.constraint]; isLearnt && !needed[s.constraint] {
				needed[s.constraint], queue = true, append(queue, derivation)
			}
		}
	}
	return slices.Sorted(maps.Keys(needed))
}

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
}

type rule struct{ condition, value circuit.Lit }

func nodeOf(l logic.Lit) circuit.Lit { return l + 2 }

// extract sets the winner's functions, by node, given inputs for the loser's variables.
func (t *trace) extract(e *encoding, loser Player, graph *circuit.Graph, functions circuit.Image) {
	x := &extractor{
		encoding: e, loser: loser, graph: circuit.NewGraph(), derived: map[ID][]term{}, rules: make([][]rule, len(e.levels)),
		byLevel: make([][]logic.Var, len(e.atLevel)), falsifiers: slices.Repeat(circuit.Image{logic.NoLit}, len(e.levels)),
	}
	for range e.levels {
		x.graph.Variable(0)
	}
	for id, lits := range t.given {
		for _, l := range lits {
			x.derived[id] = append(x.derived[id], term{l.Var(), circuit.True.NotIf(!l.Negative())})
		}
	}
	for _, id := range t.core() {
		x.derived[id] = x.replay(t.steps[t.learnt[id].start:t.learnt[id].end])
	}
	x.replay(t.steps[t.start:])
	x.compose(graph, functions)
}

func (x *extractor) replay(steps []step) (result []term) {
	for _, s := range steps {
		for _, t := range x.derived[s.constraint] {
			switch known := &x.falsifiers[t.variable]; {
			case t.variable == s.pivot.Var():
				*known = logic.NoLit
			case *known == logic.NoLit:
				*known, x.byLevel[x.levels[t.variable]] = t.falsifier, append(x.byLevel[x.levels[t.variable]], t.variable)
			default:
				// Where the pivot is true the reason is, and the resolvent must be falsified.
				*known = x.graph.Ite(nodeOf(s.pivot), *known, t.falsifier)
			}
		}
		x.reduceTerms()
	}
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
	condition := circuit.True
	for _, vars := range x.byLevel[:kept] {
		slices.Sort(vars)
		for _, v := range vars {
			if x.has(v) {
				condition = x.graph.And(condition, x.graph.Ite(x.falsifiers[v], nodeOf(v.Pos()), nodeOf(v.Neg())))
			}
		}
	}
	for _, t := range reduced {
		x.rules[t.variable] = append(x.rules[t.variable], rule{condition, t.falsifier})
	}
}

// compose puts in for each gate its definition, and for each variable of the winner the
// first of its rules that applies.
func (x *extractor) compose(graph *circuit.Graph, functions circuit.Image) {
	definitions := make(circuit.Image, len(x.nodes))
	for v, n := range x.nodes {
		function := circuit.False
		for i, r := range slices.Backward(x.rules[v]) {
			// The last value also serves where no rule applies.
			if i == len(x.rules[v])-1 {
				function = r.value
			}
			function = x.graph.Ite(r.condition, r.value, function)
		}
		if x.IsGate(n) {
			function = circuit.True
			for _, l := range x.Inputs(n) {
				function = x.graph.And(function, nodeOf(x.lits[PlayerOf(x.levels[v])].Of(l)))
			}
		}
		definitions[v] = function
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
	for _, v := range winners {
		functions[x.nodes[v]] = graph.Substitute(x.graph, v+1, image, func(n circuit.Node) circuit.Lit { return definitions[n-1] })
	}
}

func newTrace() *trace { return &trace{given: map[ID][]logic.Lit{}, learnt: map[ID]span{}} }

func (t *trace) bytes() int64 {
	if t == nil {
		return 0
	}
	return int64(8*cap(t.steps) + 48*len(t.learnt) + 80*len(t.given))
}
