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
	// dependencies lists the universals of the variable's dependency set that the circuit has.
	dependencies []circuit.Node
	// samples has a row for each assignment of the dependencies that has come up.
	samples decision.Samples
	// instances has the existential variable's propositional copy for each row of samples. byKey
	// maps an assignment of the dependencies to its copy.
	instances []circuit.Lit
	byKey     map[string]circuit.Lit
	// values holds the values of the instances in the SAT solver's last model.
	values decision.Column
	// tree is the current guess at the whole function.
	tree *decision.Tree
}

// makeTables creates an empty table for each existential variable.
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

// nodesOf returns the members of a dependency set that the circuit has, in ascending order.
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

// fitTrees makes each tree agree with the values of its instances in the SAT solver's model.
func (e *Engine) fitTrees() {
	for _, t := range e.tables {
		for i, l := range t.instances {
			t.values.Set(i, e.encoder.Value(l))
		}
		e.meter.Add(2 * len(t.instances))
		t.tree = t.tree.Fit(t.samples, t.values, e.meter)
	}
}

// functions builds the current trees as gates. It is a game.Functions.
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
