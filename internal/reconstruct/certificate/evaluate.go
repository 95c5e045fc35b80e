package certificate

import (
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Truth returns the truth value that the certificate shows.
func (c *Certificate) Truth() qdimacs.Truth { return c.truth }

// Inputs returns the names of the loser's variables.
func (c *Certificate) Inputs() []string { return c.namesOf(c.circuit.Inputs) }

// Outputs returns the names of the winner's variables.
func (c *Certificate) Outputs() []string { return c.namesOf(c.circuit.Outputs) }

func (c *Certificate) namesOf(ports []aiger.Port) (names []string) {
	for _, port := range ports {
		names = append(names, problem.Spell(qdimacs.Lit(port.Number), c.names))
	}
	return names
}

// Evaluate returns the winner's values by name, for the loser's. If some outputs are named, it returns just these. It
// is an error if one of them needs an input that has no value. Values of the winner's own variables are ignored.
func (c *Certificate) Evaluate(values map[string]bool, wanted ...string) (map[string]bool, error) {
	inputs := c.Inputs()
	outputs := map[string]aiger.Lit{}
	for i, name := range c.Outputs() {
		outputs[name] = c.circuit.Outputs[i].Lit
	}
	known := slices.Sorted(slices.Values(inputs))
	for name := range values {
		_, isOutput := outputs[name]
		if _, isInput := slices.BinarySearch(known, name); !isInput && !isOutput {
			return nil, fmt.Errorf("the strategy has no variable %q", name)
		}
	}
	nodes, missing := c.simulate(func(i int) logic.Value {
		if value, given := values[inputs[i]]; given {
			return logic.ValueOf(value)
		}
		return logic.Open
	})
	if wanted == nil {
		wanted = c.Outputs()
	}
	result := map[string]bool{}
	for _, name := range wanted {
		l, isOutput := outputs[name]
		switch {
		case !isOutput:
			return nil, fmt.Errorf("the strategy has no function for %q", name)
		case nodes[l.Node()] == logic.Open:
			return nil, fmt.Errorf("the strategy needs a value for %s to choose %s", inputs[missing[l.Node()]], name)
		}
		result[name] = nodes[l.Node()] == logic.True != l.Negative()
	}
	return result, nil
}

// Play returns the true variables of the play in which the loser makes just those of its own true that are given.
func Play(c *Certificate, given map[qdimacs.Var]bool) map[qdimacs.Var]bool {
	nodes, _ := c.simulate(func(i int) logic.Value { return logic.ValueOf(given[qdimacs.Var(c.circuit.Inputs[i].Number)]) })
	play := map[qdimacs.Var]bool{}
	for _, port := range slices.Concat(c.circuit.Inputs, c.circuit.Outputs) {
		play[qdimacs.Var(port.Number)] = nodes[port.Lit.Node()] == logic.True != port.Lit.Negative()
	}
	return play
}

// simulate returns the value of each node, given those of the inputs by their places. For an open node it also
// returns the place of an open input that the node waits for.
func (c *Certificate) simulate(input func(i int) logic.Value) (nodes []logic.Value, missing []int) {
	g := c.circuit.Graph
	nodes = slices.Repeat([]logic.Value{logic.False}, g.Len())
	missing = make([]int, g.Len())
	for i, port := range c.circuit.Inputs {
		nodes[port.Lit.Node()] = input(i)
		missing[port.Lit.Node()] = i
	}
	value := func(l aiger.Lit) logic.Value { return nodes[l.Node()] * logic.ValueOf(!l.Negative()) }
	for node := range logic.Node(g.Len()) {
		if a, b, isGate := g.Gate(node); isGate {
			if value(b) < value(a) {
				a = b
			}
			nodes[node] = value(a)
			missing[node] = missing[a.Node()]
		}
	}
	return nodes, missing
}
