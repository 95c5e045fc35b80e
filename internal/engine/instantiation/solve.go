// Package instantiation decides a DQBF by counterexamples, after Fröhlich, Kovásznai, Biere and Veith, "iDQ:
// Instantiation-Based DQBF Solving" (POS 2014), and Reichl, Slivovsky and Szeider, "Certified DQBF Solving by
// Definition Extraction" (SAT 2021).
//
// Defined variables are gates of the circuit. Each other existential gets an instance for every assignment of its
// dependency set that comes up. One solver holds the circuit under the universal assignments so far; without a model
// the formula is false. Decision trees extend a model to functions, and another solver looks for an assignment that
// beats these; without one the formula is true.
package instantiation

import (
	"math/rand/v2"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/decision"
	"qprep/internal/engine/game"
	"qprep/internal/formula/dependency"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
	"qprep/qdimacs"
)

// Engine is one run. Its literals go by the circuit's nodes.
type Engine struct {
	given circuit.Circuit
	meter *work.Meter
	// universals are the nodes of the universal variables.
	universals []circuit.Node
	tables     []*table
	tableOf    map[circuit.Node]*table

	ground      *circuit.Graph
	solver      *sat.Solver
	encoder     *tseitin.Encoder
	assumptions []logic.Lit
	restricted  int

	// plays are the assignments so far.
	plays            [][]circuit.Lit
	random           *rand.Rand
	steps, instances int
}

// table is what is known of the function of one existential.
type table struct {
	node circuit.Node
	// on has the universals that it may read and that the circuit has.
	on []circuit.Node
	// samples has the assignments of on in the order of their arrival, and instances has a variable for each.
	samples   decision.Samples
	instances []circuit.Lit
	byKey     map[string]circuit.Lit
	// values has those of the instances in the last model.
	values decision.Column
	tree   *decision.Tree
}

// New returns the engine for a circuit whose levels name dependency sets, or blocks if sets is nil.
func New(c circuit.Circuit, sets *dependency.Sets, meter *work.Meter) *Engine {
	e := &Engine{given: c, meter: meter, tableOf: map[circuit.Node]*table{}, ground: circuit.NewGraph(), solver: sat.New(meter), random: rand.New(rand.NewPCG(1, 1))}
	e.encoder = tseitin.New(e.ground, e.solver)
	nodes := map[logic.Level]circuit.Node{}
	for n := range c.Nodes() {
		if c.IsVariable(n) && c.Level(n.Pos()).Universal() {
			e.universals, nodes[c.Level(n.Pos())] = append(e.universals, n), n
		}
	}
	seen := map[logic.Level][]circuit.Node{}
	for n := range c.Nodes() {
		level := c.Level(n.Pos())
		if !c.IsVariable(n) || level.Universal() {
			continue
		}
		if _, known := seen[level]; !known {
			if sets == nil {
				seen[level] = slices.DeleteFunc(slices.Clone(e.universals), func(u circuit.Node) bool { return c.Level(u.Pos()) > level })
			} else {
				for u := range sets.Of(level).All() {
					seen[level] = append(seen[level], nodes[u])
				}
			}
			seen[level] = slices.DeleteFunc(seen[level], func(u circuit.Node) bool { return u == 0 })
			slices.Sort(seen[level])
			e.instances += 4 * len(seen[level])
			meter.Add(len(seen[level]) / 4)
			if meter.Interrupted() {
				break
			}
		}
		e.tableOf[n] = &table{node: n, on: seen[level], byKey: map[string]circuit.Lit{}}
		e.tables = append(e.tables, e.tableOf[n])
	}
	return e
}

// instance returns the copy of an existential for an assignment of the universals, by node.
func (e *Engine) instance(t *table, play circuit.Values) circuit.Lit {
	key := make([]byte, len(t.on))
	for i, u := range t.on {
		if play[u] {
			key[i] = 1
		}
	}
	e.meter.Add(8 + len(key)/4)
	l, known := t.byKey[string(key)]
	if !known {
		l = e.ground.Variable(0)
		t.byKey[string(key)] = l
		t.instances = append(t.instances, l)
		t.samples.Features = logic.Extend(t.samples.Features, len(t.on))
		for i, u := range t.on {
			t.samples.Features[i].Set(t.samples.Count, play[u])
		}
		t.samples.Count++
		e.instances += 64 + 2*len(key)
	}
	return l
}

// inside translates literals of existentials that depend on nothing into the solver's.
func (e *Engine) inside(nodes []circuit.Lit) (lits []logic.Lit) {
	for _, l := range nodes {
		lits = append(lits, e.encoder.Lit(e.instance(e.tableOf[l.Node()], nil).NotIf(l.Negative()), circuit.Both))
	}
	return lits
}

// Ask implements game.Incremental.
func (e *Engine) Ask(q game.Question) {
	e.assumptions = e.inside(q.Assumptions)
	for ; e.restricted < len(q.Restrictions); e.restricted++ {
		e.solver.Add(e.inside(q.Restrictions[e.restricted])...)
	}
}

// Status implements game.Engine.
func (e *Engine) Status() game.Status {
	return game.Status{Steps: e.steps, Bytes: e.solver.Bytes() + int64(50*e.ground.Len()+8*e.ground.Edges()+e.instances)}
}

// Solve implements game.Engine. The outcome has functions if the formula is true.
func (e *Engine) Solve() game.Outcome {
	for {
		switch e.solver.Solve(e.assumptions...) {
		case logic.Open:
			return game.Outcome{}
		case logic.False:
			return e.outcome(qdimacs.False)
		case logic.True:
		}
		for _, t := range e.tables {
			for i, l := range t.instances {
				t.values.Set(i, e.encoder.Value(l))
			}
			e.meter.Add(2 * len(t.instances))
			t.tree = t.tree.Fit(t.samples, t.values, e.meter)
		}
		plays, verified := e.counterexamples()
		if verified {
			return e.outcome(qdimacs.True)
		}
		for _, play := range plays {
			e.instantiate(play)
		}
	}
}

// counterexamples returns assignments that beat the trees. It takes more of them as the rounds get dearer.
func (e *Engine) counterexamples() (plays []circuit.Values, verified bool) {
	g := circuit.NewGraph()
	solver := sat.New(e.meter)
	image := make(circuit.Image, e.given.Len())
	for _, u := range e.universals {
		image[u] = g.Variable(0)
	}
	e.functions(g, image)
	g.Compose(e.given.Graph, image)
	e.meter.Add(8 * (g.Edges() + e.given.Edges()))
	encoder := tseitin.New(g, solver)
	encoder.Require(image.Of(e.given.Output).Not(), circuit.Both)
	for len(plays) <= e.steps/tuning.CounterexampleDivisor {
		if result := solver.Solve(); result != logic.True {
			return plays, result == logic.False && len(plays) == 0
		}
		play := make(circuit.Values, e.given.Len())
		other := []logic.Lit(nil)
		for _, u := range e.universals {
			play[u] = encoder.Value(image[u])
			if encoder.Has(image[u].Node()) {
				other = append(other, encoder.Lit(image[u], circuit.Both).NotIf(play[u]))
			}
		}
		plays = append(plays, play)
		solver.Add(other...)
		solver.Reset()
		for _, l := range other {
			solver.Prefer(l.NotIf(e.random.IntN(2) == 0))
		}
	}
	return plays, false
}

// instantiate demands the circuit under one assignment of the universals.
func (e *Engine) instantiate(play circuit.Values) {
	e.steps++
	lits := make([]circuit.Lit, len(e.universals))
	for i, u := range e.universals {
		lits[i] = u.Pos().NotIf(!play[u])
	}
	e.plays = append(e.plays, lits)
	image := make(circuit.Image, e.given.Len())
	for _, u := range e.universals {
		image[u] = circuit.True.NotIf(!play[u])
	}
	for _, t := range e.tables {
		image[t.node] = e.instance(t, play)
	}
	e.ground.Compose(e.given.Graph, image)
	e.meter.Add(4 * e.given.Edges())
	e.encoder.Require(image.Of(e.given.Output), circuit.Both)
}

func (e *Engine) functions(g *circuit.Graph, functions []circuit.Lit) bool {
	for _, t := range e.tables {
		functions[t.node] = t.tree.Function(g, circuit.Image(functions).Append(nil, positives(t.on)))
	}
	return true
}

func positives(nodes []circuit.Node) (lits []circuit.Lit) {
	for _, n := range nodes {
		lits = append(lits, n.Pos())
	}
	return lits
}

func (e *Engine) outcome(truth qdimacs.Truth) game.Outcome {
	outcome := game.Outcome{Truth: truth, Play: make(game.Play, e.given.Len()), Functions: e.functions, Plays: e.plays}
	fanouts := e.given.Fanouts()
	for _, t := range e.tables {
		if len(t.on) > 0 {
			continue
		}
		if truth == qdimacs.True {
			outcome.Play[t.node] = t.tree.Function(nil, nil) == circuit.True
			if fanouts[t.node] > 0 {
				outcome.Reason = append(outcome.Reason, t.node.Pos().NotIf(!outcome.Play[t.node]))
			}
			continue
		}
		for _, l := range t.node.Lits() {
			if _, failed := slices.BinarySearch(e.solver.Core(), e.inside([]circuit.Lit{l})[0]); failed {
				outcome.Reason = append(outcome.Reason, l)
			}
		}
	}
	return outcome
}
