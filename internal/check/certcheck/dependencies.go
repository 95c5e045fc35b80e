package certcheck

// This file checks that each function reads only the variables that it may read.

import (
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

func (c *checker) checkDependencies() error {
	// Herbrand functions for a DQBF only have to respect the order of the blocks. Such functions
	// refute the QBF with that prefix. The QBF is a relaxation of the DQBF, so the DQBF is false
	// too.
	if !c.f.IsDQBF() || c.truth == qdimacs.False {
		return c.checkBlockOrder("inner to it")
	}
	if err := c.checkDependencySets(); err != nil {
		return err
	}
	return c.checkBlockOrder(outsideSet)
}

const outsideSet = "not in its dependency set"

func forbiddenRead(output, input aiger.Port, reason string) error {
	return fmt.Errorf("the function of variable %s reads variable %s, which is %s",
		output.Name, input.Name, reason)
}

// checkBlockOrder returns an error if the function of a variable reads a variable of a later block.
// `reason` is the phrase with which the error message says why the read is forbidden.
func (c *checker) checkBlockOrder(reason string) error {
	g := c.certificate.Graph
	// For each node n, consider the inputs that n depends on. innermost[n] is the input whose
	// quantifier is innermost among them, and blocks[n] is the quantifier block of that input.
	innermost := make([]aiger.Port, g.Len())
	blocks := make([]int, g.Len())
	for _, port := range c.certificate.Inputs {
		innermost[port.Lit.Node()] = port
		blocks[port.Lit.Node()] = c.bindings[c.variableOf(port)].block
	}
	for node := range logic.Node(g.Len()) {
		inner, other, isGate := g.Gate(node)
		if !isGate {
			continue
		}
		if blocks[other.Node()] > blocks[inner.Node()] {
			inner = other
		}
		innermost[node] = innermost[inner.Node()]
		blocks[node] = blocks[inner.Node()]
	}
	for _, port := range c.certificate.Outputs {
		if node := port.Lit.Node(); blocks[node] > c.bindings[c.variableOf(port)].block {
			return forbiddenRead(port, innermost[node], reason)
		}
	}
	return nil
}

// checkDependencySets returns an error if the function of a variable with an explicit dependency
// set reads an input outside that set.
func (c *checker) checkDependencySets() error {
	g := c.certificate.Graph
	inputs := map[logic.Node]aiger.Port{}
	for _, in := range c.certificate.Inputs {
		inputs[in.Lit.Node()] = in
	}
	// Consecutive outputs with the same dependency set form a group, and a group visits each gate
	// only once. visitedIn gives, for each gate, the number of the last group that visited the
	// gate. Groups are numbered from 1.
	visitedIn := make([]int, g.Len())
	group := 0
	var allowed []qdimacs.Var
	for _, out := range c.certificate.Outputs {
		set, explicit := c.f.Depends[c.variableOf(out)]
		if !explicit {
			continue
		}
		set = slices.Sorted(slices.Values(set))
		if group == 0 || !slices.Equal(set, allowed) {
			group++
			allowed = set
		}
		for stack := []logic.Node{out.Lit.Node()}; len(stack) > 0; {
			node := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if a, b, isGate := g.Gate(node); isGate && visitedIn[node] != group {
				visitedIn[node] = group
				stack = append(stack, a.Node(), b.Node())
			}
			if in, isInput := inputs[node]; isInput {
				if _, found := slices.BinarySearch(allowed, c.variableOf(in)); !found {
					return forbiddenRead(out, in, outsideSet)
				}
			}
		}
	}
	return nil
}
