// Package certcheck verifies Skolem and Herbrand functions against the formula that they are for.
package certcheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	qbf "qprep/internal/circuit"
	"qprep/internal/problem"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// place is where a variable is bound.
type place struct {
	block      int // from 1
	quantifier qdimacs.Quantifier
}

type checker struct {
	// f has the clauses of the problem, or the plain encoding of its gates.
	f       *problem.Problem
	circuit *aiger.Circuit
	places  map[qdimacs.Var]place
	nodes   map[qdimacs.Var]aiger.Lit
	truth   qdimacs.Truth
	// numbers has the variables by name if the formula is a circuit.
	numbers map[string]qdimacs.Var
	names   map[qdimacs.Var]string
	output  aiger.Lit
}

// Check returns the truth value that the functions certify for a problem. It checks that each function reads only
// what its variable may depend on, and by SAT that the functions win against every play.
func Check(ctx context.Context, p *problem.Problem, functions *aiger.Circuit, limits qbf.LoadOptions) (qdimacs.Truth, error) {
	c := &checker{f: p, circuit: functions}
	if p.IsCircuit() {
		return c.checkCircuit(ctx, limits)
	}
	return c.check(ctx, func() {
		if c.truth != qdimacs.False && len(c.nodes) < len(c.places) {
			c.completeDefined(ctx)
		}
	})
}

func (c *checker) checkCircuit(ctx context.Context, limits qbf.LoadOptions) (qdimacs.Truth, error) {
	limits.Early = true
	formula, source, err := qbf.Load(c.f, limits)
	if err != nil {
		return qdimacs.Unknown, err
	}
	f, numbers := formula.Clauses(qbf.Encoding{})
	circuit := c.circuit
	ports := c.f.Ports
	c.f = &problem.Problem{Formula: *f, Depends: c.f.Depends}
	c.numbers = map[string]qdimacs.Var{}
	c.names = source.Names
	for v, name := range source.Names {
		name = cmp.Or(ports[v], name)
		if circuit.Numbered {
			name = strconv.Itoa(int(v))
		}
		c.numbers[name] = v
	}
	// Every gate gets the function that defines it.
	return c.check(ctx, func() {
		nodes := make([]aiger.Lit, formula.Len())
		for n := range formula.Nodes() {
			function, known := c.nodes[numbers[n]]
			if formula.IsGate(n) {
				function = aiger.True
			} else if !known {
				function = circuit.Graph.Input()
			}
			for _, l := range formula.Inputs(n) {
				function = circuit.Graph.And(function, aiger.Apply(nodes, l))
			}
			nodes[n], c.nodes[numbers[n]] = function, function
		}
		c.output = aiger.Apply(nodes, formula.Output)
	})
}

func (c *checker) check(ctx context.Context, defineGates func()) (_ qdimacs.Truth, err error) {
	defer func() {
		if err != nil && c.circuit.Numbered && ctx.Err() == nil {
			err = fmt.Errorf("the symbols are missing, so AIGER variable n was taken for variable n of the formula; then %w", err)
		}
	}()
	c.places = map[qdimacs.Var]place{}
	c.nodes = map[qdimacs.Var]aiger.Lit{}
	for i, b := range c.f.Blocks() {
		for _, v := range b.Vars {
			c.places[v] = place{i + 1, b.Quantifier}
		}
	}
	c.takeResult()
	if err := c.ports(); err != nil {
		return qdimacs.Unknown, err
	}
	outputs := len(c.circuit.Outputs)
	defineGates()
	if len(c.circuit.Outputs) > outputs {
		c.truth = qdimacs.True
	}
	stated := c.truth != qdimacs.Unknown
	if err := c.complete(); err != nil {
		return qdimacs.Unknown, err
	}
	if err := c.dependencies(); err != nil {
		return qdimacs.Unknown, err
	}
	err = c.functions(ctx)
	// A certificate without ports does not say who wins.
	if err != nil && !stated {
		c.truth = qdimacs.True
		err = c.functions(ctx)
	}
	if err != nil {
		return qdimacs.Unknown, err
	}
	return c.truth, nil
}

// takeResult reads the truth value off a last output that states it, and takes that out of the circuit. A
// variable of the same name keeps its port.
func (c *checker) takeResult() {
	outputs := c.circuit.Outputs
	last := len(c.circuit.Outputs) - 1
	if last < 0 || outputs[last].Lit.Node() != aiger.False.Node() || outputs[last].Name != aiger.ResultName {
		return
	}
	named := func(port aiger.Port) bool { return port.Name == aiger.ResultName }
	if c.numbers[aiger.ResultName] == 0 || slices.ContainsFunc(slices.Concat(c.circuit.Inputs, outputs[:last]), named) {
		shorter := *c.circuit
		shorter.Outputs = outputs[:last]
		c.circuit = &shorter
		c.truth = qdimacs.Truth(logic.ValueOf(outputs[last].Lit == aiger.True))
	}
}

func (c *checker) variableOf(port aiger.Port) qdimacs.Var {
	if c.numbers != nil {
		return c.numbers[port.Name]
	}
	n, _ := strconv.ParseInt(port.Name, 10, 32) // a failure gives no variable of a formula
	return qdimacs.Var(n)
}

// ports finds out who is said to win, and gives every variable its node.
func (c *checker) ports() error {
	for i, port := range slices.Concat(c.circuit.Outputs, c.circuit.Inputs) {
		v := c.variableOf(port)
		at, bound := c.places[v]
		if _, twice := c.nodes[v]; twice || !bound || c.numbers == nil && strconv.Itoa(int(v)) != port.Name {
			return fmt.Errorf("the name %q is used twice or is no variable of the formula", port.Name)
		}
		claim := qdimacs.False
		if (at.quantifier == qdimacs.Exists) == (i < len(c.circuit.Outputs)) {
			claim = qdimacs.True
		}
		if c.truth == -claim {
			return fmt.Errorf("variable %s is on the wrong side: outputs are the winner's variables, inputs the loser's", port.Name)
		}
		c.truth = claim
		c.nodes[v] = port.Lit
	}
	return nil
}

// complete gives a node to the variables that have no port.
func (c *checker) complete() error {
	for clause := range c.f.Matrix.All() {
		for _, l := range clause {
			if _, named := c.nodes[l.Var()]; named {
				continue
			}
			// QRPcert leaves out the winner's variables whose values do not matter. The
			// functions must then win whatever these are.
			if !c.circuit.Numbered && (c.truth == qdimacs.Unknown || c.places[l.Var()].quantifier == c.truth.Winner()) {
				return fmt.Errorf("variable %d has no function", l.Var())
			}
			c.nodes[l.Var()] = c.circuit.Graph.Input()
		}
	}
	c.truth = cmp.Or(c.truth, qdimacs.False)
	return nil
}

// dependencySets walks from the function of each variable with a dependency set to the inputs that it reads.
func (c *checker) dependencySets() error {
	g := c.circuit.Graph
	inputs := map[logic.Node]aiger.Port{}
	for _, in := range c.circuit.Inputs {
		inputs[in.Lit.Node()] = in
	}
	// A node that was walked for one variable need not be walked for the next, if that has the same set.
	walked := make([]int, g.Len())
	walk := 0
	set := []qdimacs.Var(nil)
	for _, out := range c.circuit.Outputs {
		on, explicit := c.f.Depends[c.variableOf(out)]
		if !explicit {
			continue
		}
		on = slices.Sorted(slices.Values(on))
		if walk == 0 || !slices.Equal(on, set) {
			walk = walk + 1
			set = on
		}
		for stack := []logic.Node{out.Lit.Node()}; len(stack) > 0; {
			node := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if a, b, isGate := g.Gate(node); isGate && walked[node] != walk {
				walked[node] = walk
				stack = append(stack, a.Node(), b.Node())
			} else if in, isInput := inputs[node]; isInput {
				if _, allowed := slices.BinarySearch(set, c.variableOf(in)); !allowed {
					return fmt.Errorf("the function of variable %s reads variable %s, which is not in its dependency set", out.Name, in.Name)
				}
			}
		}
	}
	return nil
}

func (c *checker) dependencies() error {
	// Herbrand functions for the relaxation refute a DQBF too.
	if c.f.IsDQBF() && c.truth == qdimacs.True {
		if err := c.dependencySets(); err != nil {
			return err
		}
	}
	g := c.circuit.Graph
	innermost := make([]aiger.Port, g.Len()) // the input that each node reads, of those bound last
	for _, port := range c.circuit.Inputs {
		innermost[port.Lit.Node()] = port
	}
	blocks := make([]int, g.Len())
	for node := range logic.Node(g.Len()) {
		a, b, isGate := g.Gate(node)
		if !isGate {
			blocks[node] = c.places[c.variableOf(innermost[node])].block
			continue
		}
		if blocks[b.Node()] > blocks[a.Node()] {
			a = b
		}
		innermost[node] = innermost[a.Node()]
		blocks[node] = blocks[a.Node()]
	}
	for _, port := range c.circuit.Outputs {
		if node := port.Lit.Node(); blocks[node] > c.places[c.variableOf(port)].block {
			why := map[bool]string{false: "inner to it", true: "not in its dependency set"}[c.f.IsDQBF() && c.truth == qdimacs.True]
			return fmt.Errorf("the function of variable %s reads variable %s, which is %s", port.Name, innermost[node].Name, why)
		}
	}
	return nil
}

// Beaten is the error for functions that some play beats.
type Beaten struct {
	// Play has a value for each variable, the winner's as its function gives it, in the order of play.
	Play  []qdimacs.Lit
	Names map[qdimacs.Var]string
	why   string
}

func (b *Beaten) Error() string {
	words := make([]string, len(b.Play))
	for i, l := range b.Play {
		words[i] = cmp.Or(b.Names[l.Var()], strconv.Itoa(int(l.Var())))
		if l < 0 {
			words[i] = "-" + words[i]
		}
	}
	return fmt.Sprintf("the functions do not win: this play %s: %s", b.why, strings.Join(words, " "))
}

func (c *checker) refusal(ctx context.Context, encoder *encoder, result logic.Value, why string) error {
	if result == logic.Open {
		return cmp.Or(ctx.Err(), errors.New("the SAT call gave no answer, so nothing is verified"))
	}
	g := c.circuit.Graph
	beaten := &Beaten{Names: c.names, why: why}
	values := make([]bool, g.Len())
	holds := func(l aiger.Lit) bool { return values[l.Node()] != l.Negative() }
	for node := logic.Node(1); int(node) < g.Len(); node++ {
		if a, b, isGate := g.Gate(node); isGate {
			values[node] = holds(a) && holds(b)
		} else if l := encoder.lits[node]; l != logic.NoLit {
			values[node] = encoder.solver.Value(l)
		}
	}
	for _, b := range c.f.Blocks() {
		for _, v := range b.Vars {
			if _, isVariable := c.names[v]; isVariable || c.names == nil {
				beaten.Play = append(beaten.Play, qdimacs.Lit(v)*qdimacs.Lit(logic.ValueOf(holds(c.nodes[v]))))
			}
		}
	}
	return beaten
}
