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

// Inputs returns the names of the losing player's variables, which are the certificate's inputs.
func (c *Certificate) Inputs() []string { return c.namesOf(c.circuit.Inputs) }

// Outputs returns the names of the winning player's variables, which are the certificate's outputs.
func (c *Certificate) Outputs() []string { return c.namesOf(c.circuit.Outputs) }

func (c *Certificate) namesOf(ports []aiger.Port) (names []string) {
	for _, port := range ports {
		names = append(names, problem.Spell(qdimacs.Lit(port.Number), c.names))
	}
	return names
}

// Evaluate computes the values of the winning player's variables from the values of the losing
// player's variables. Both `values` and the result map variable names to values. If `wanted` lists
// any names, only those variables are returned.
//
// It is an error if a returned variable depends on an input that has no value. Values that are
// passed for the winning player's own variables are ignored.
func (c *Certificate) Evaluate(values map[string]bool, wanted ...string) (map[string]bool, error) {
	inputs := c.Inputs()
	functions := map[string]aiger.Lit{}
	for i, name := range c.Outputs() {
		functions[name] = c.circuit.Outputs[i].Lit
	}
	sortedInputs := slices.Sorted(slices.Values(inputs))
	for name := range values {
		_, isOutput := functions[name]
		_, isInput := slices.BinarySearch(sortedInputs, name)
		if !isInput && !isOutput {
			return nil, fmt.Errorf("the strategy has no variable %q", name)
		}
	}
	s := c.simulate(func(input int) logic.Value {
		if value, given := values[inputs[input]]; given {
			return logic.ValueOf(value)
		}
		return logic.Open
	})
	if wanted == nil {
		wanted = c.Outputs()
	}
	result := map[string]bool{}
	for _, name := range wanted {
		l, isOutput := functions[name]
		if !isOutput {
			return nil, fmt.Errorf("the strategy has no function for %q", name)
		}
		if s.value(l) == logic.Open {
			missing := inputs[s.waitsFor[l.Node()]]
			return nil, fmt.Errorf("the strategy needs a value for %s to choose %s", missing, name)
		}
		result[name] = s.value(l) == logic.True
	}
	return result, nil
}

// Play returns the values of all variables when the winning player follows the certificate's
// functions. `given` holds the values that the losing player chooses. A variable of the losing
// player that is missing from `given` is false.
func Play(c *Certificate, given map[qdimacs.Var]bool) map[qdimacs.Var]bool {
	s := c.simulate(func(input int) logic.Value {
		return logic.ValueOf(given[qdimacs.Var(c.circuit.Inputs[input].Number)])
	})
	play := map[qdimacs.Var]bool{}
	for _, port := range slices.Concat(c.circuit.Inputs, c.circuit.Outputs) {
		play[qdimacs.Var(port.Number)] = s.value(port.Lit) == logic.True
	}
	return play
}

// simulation is the result of evaluating a graph in three-valued logic.
type simulation struct {
	values []logic.Value
	// waitsFor gives, for each node whose value is unknown, the index of an unassigned input that
	// the node depends on.
	waitsFor []int
}

func (s simulation) value(l aiger.Lit) logic.Value {
	if l.Negative() {
		return -s.values[l.Node()]
	}
	return s.values[l.Node()]
}

// simulate evaluates the certificate. valueOf returns the value of the input with a given index.
func (c *Certificate) simulate(valueOf func(input int) logic.Value) simulation {
	g := c.circuit.Graph
	s := simulation{
		values:   slices.Repeat([]logic.Value{logic.False}, g.Len()),
		waitsFor: make([]int, g.Len()),
	}
	for i, port := range c.circuit.Inputs {
		s.values[port.Lit.Node()] = valueOf(i)
		s.waitsFor[port.Lit.Node()] = i
	}
	for node := range logic.Node(g.Len()) {
		lesser, other, isGate := g.Gate(node)
		if !isGate {
			continue
		}
		// A conjunction has the lesser of its inputs' values, in the order False < Open < True.
		if s.value(other) < s.value(lesser) {
			lesser = other
		}
		s.values[node] = s.value(lesser)
		s.waitsFor[node] = s.waitsFor[lesser.Node()]
	}
	return s
}
