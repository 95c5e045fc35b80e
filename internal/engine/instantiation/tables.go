package instantiation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/decision"
	"qprep/internal/formula/dependency"
)

// learntFunction is the part of one existential variable's Skolem function that is known so far.
type learntFunction struct {
	node circuit.Node
	// dependencies lists the universal variables that the existential variable may depend on.
	// Universals that do not occur in the circuit are left out.
	dependencies []circuit.Node
	// samples has one row for each assignment of the variable's dependency set that has occurred in
	// a counterexample.
	samples decision.Samples
	// instances has one propositional copy of the existential variable for each assignment of its
	// dependencies seen so far, in the order of the rows of `samples`. byKey maps such an
	// assignment to its copy.
	instances []circuit.Lit
	byKey     map[string]circuit.Lit
	// values holds the value that each propositional copy of the variable has in the SAT solver's
	// last model.
	values decision.Column
	// tree is a decision tree that extends the known values to a guess at the whole Skolem
	// function.
	tree *decision.Tree
}

// makeTables creates an empty learntFunction for each existential variable. It will hold the known
// entries of the truth table of the variable's Skolem function.
func (e *Engine) makeTables(sets *dependency.Sets) {
	// In a DQBF each universal variable has a level of its own.
	universalAt := map[logic.Level]circuit.Node{}
	for _, u := range e.universals {
		universalAt[e.given.Level(u.Pos())] = u
	}
	byLevel := map[logic.Level][]circuit.Node{}
	for n := range e.given.Nodes() {
		level := e.given.Level(n.Pos())
		if !e.given.IsVariable(n) || level.Universal() {
			continue
		}
		dependencies, known := byLevel[level]
		if !known {
			if sets == nil {
				dependencies = e.universalsOuterTo(level)
			} else {
				dependencies = nodesOf(sets.Of(level), universalAt)
			}
			byLevel[level] = dependencies
			e.tableBytes += 4 * len(dependencies)
			e.meter.Add(len(dependencies) / 4)
			if e.meter.Interrupted() {
				return
			}
		}
		t := &learntFunction{node: n, dependencies: dependencies, byKey: map[string]circuit.Lit{}}
		e.tableOf[n] = t
		e.tables = append(e.tables, t)
	}
}

func (e *Engine) universalsOuterTo(level logic.Level) (outer []circuit.Node) {
	for _, u := range e.universals {
		if e.given.Level(u.Pos()) < level {
			outer = append(outer, u)
		}
	}
	return outer
}

// nodesOf returns the circuit's nodes for the universal variables of a dependency set, in ascending
// order. It skips the variables that do not occur in the circuit.
func nodesOf(set dependency.Set, universalAt map[logic.Level]circuit.Node) (nodes []circuit.Node) {
	for level := range set.All() {
		if u, occurs := universalAt[level]; occurs {
			nodes = append(nodes, u)
		}
	}
	slices.Sort(nodes)
	return nodes
}

// instance returns the copy of an existential variable for an assignment of the universals.
// It creates the copy if no earlier assignment agreed on the variable's dependencies.
func (e *Engine) instance(t *learntFunction, play circuit.Values) circuit.Lit {
	key := make([]byte, len(t.dependencies))
	for i, u := range t.dependencies {
		if play[u] {
			key[i] = 1
		}
	}
	e.meter.Add(8 + len(key)/4)
	if l, known := t.byKey[string(key)]; known {
		return l
	}
	l := e.ground.Variable(0)
	t.byKey[string(key)] = l
	t.instances = append(t.instances, l)
	t.samples.Features = logic.Extend(t.samples.Features, len(t.dependencies))
	for i, u := range t.dependencies {
		t.samples.Features[i].Set(t.samples.Count, play[u])
	}
	t.samples.Count++
	e.tableBytes += 64 + 2*len(key)
	return l
}

// fitTrees fits the decision tree of each existential variable to the SAT solver's model. For each
// assignment of the variable's dependencies seen so far, the tree must give the value that the
// model gives to the variable's copy for that assignment.
func (e *Engine) fitTrees() {
	for _, t := range e.tables {
		for i, l := range t.instances {
			t.values.Set(i, e.encoder.Value(l))
		}
		e.meter.Add(2 * len(t.instances))
		t.tree = t.tree.Fit(t.samples, t.values, e.meter)
	}
}

// functions implements game.Functions. It builds the current decision tree of each existential
// variable as gates in g.
func (e *Engine) functions(g *circuit.Graph, functions []circuit.Lit) bool {
	for _, t := range e.tables {
		features := make([]circuit.Lit, len(t.dependencies))
		for i, u := range t.dependencies {
			features[i] = functions[u]
		}
		functions[t.node] = t.tree.Function(g, features)
	}
	return true
}
