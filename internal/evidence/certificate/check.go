package certificate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	qbf "qprep/internal/core/circuit"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/evidence/aiger"
	"qprep/internal/sat"
	"qprep/qdimacs"
)

// place is where a variable is bound.
type place struct {
	block      int // from 1
	quantifier qdimacs.Quantifier
}

type checker struct {
	f       *qdimacs.Formula
	circuit *aiger.Circuit
	places  map[qdimacs.Var]place
	nodes   map[qdimacs.Var]aiger.Lit
	truth   qdimacs.Truth
	// numbers has the variables by name if the formula is a circuit.
	numbers map[string]qdimacs.Var
}

// Check returns the truth value that the circuit certifies for f. It checks that
// each function reads only variables outer to its own, and by SAT that the
// functions win against every play.
func Check(ctx context.Context, f *qdimacs.Formula, circuit *aiger.Circuit) (qdimacs.Truth, error) {
	return (&checker{f: f, circuit: circuit}).check(ctx, func() {})
}

// CheckCircuit is Check for a formula that is a circuit, whose variables have these names.
func CheckCircuit(ctx context.Context, formula qbf.Numbered, names map[qdimacs.Var]string, circuit *aiger.Circuit) (qdimacs.Truth, error) {
	f, numbers := formula.Clauses(qbf.Encoding{})
	c := &checker{f: f, circuit: circuit, numbers: map[string]qdimacs.Var{}}
	for v, name := range names {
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
	})
}

func (c *checker) check(ctx context.Context, defineGates func()) (qdimacs.Truth, error) {
	c.places, c.nodes = map[qdimacs.Var]place{}, map[qdimacs.Var]aiger.Lit{}
	for i, b := range c.f.Blocks() {
		for _, v := range b.Vars {
			c.places[v] = place{i + 1, b.Quantifier}
		}
	}
	if err := c.ports(); err != nil {
		return qdimacs.Unknown, err
	}
	defineGates()
	if err := c.complete(); err != nil {
		return qdimacs.Unknown, err
	}
	if err := c.dependencies(); err != nil {
		return qdimacs.Unknown, err
	}
	err := c.functions(ctx)
	// A certificate without ports does not say who wins.
	if err != nil && len(c.circuit.Inputs)+len(c.circuit.Outputs) == 0 {
		c.truth = qdimacs.True
		err = c.functions(ctx)
	}
	if err != nil {
		return qdimacs.Unknown, err
	}
	return c.truth, nil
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
		c.truth, c.nodes[v] = claim, port.Lit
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

func (c *checker) dependencies() error {
	g := c.circuit.Graph
	innermost := make([]aiger.Port, g.Len()) // the input that each node reads, of those bound last
	for _, port := range c.circuit.Inputs {
		innermost[port.Lit.Var()] = port
	}
	blocks := make([]int, g.Len())
	for node := range logic.Var(g.Len()) {
		a, b, isGate := g.Gate(node)
		if !isGate {
			blocks[node] = c.places[c.variableOf(innermost[node])].block
			continue
		}
		if blocks[b.Var()] > blocks[a.Var()] {
			a = b
		}
		innermost[node], blocks[node] = innermost[a.Var()], blocks[a.Var()]
	}
	for _, port := range c.circuit.Outputs {
		if node := port.Lit.Var(); blocks[node] > c.places[c.variableOf(port)].block {
			return fmt.Errorf("the function of variable %s reads variable %s, which is inner to it", port.Name, innermost[node].Name)
		}
	}
	return nil
}

// functions checks that Skolem functions leave no clause falsifiable, or that
// Herbrand functions leave the matrix unsatisfiable.
func (c *checker) functions(ctx context.Context) error {
	solver := sat.New(work.NewMeter(ctx))
	truth := solver.NewVar().Pos()
	solver.Add(truth)
	encoder := aiger.NewEncoder(c.circuit.Graph, solver, truth, func(logic.Var) logic.Lit { return solver.NewVar().Pos() })
	var lits, negated []logic.Lit
	index := 0
	for clause := range c.f.Matrix.All() {
		index++
		lits, negated = lits[:0], negated[:0]
		for _, l := range clause {
			k := encoder.Lit(c.nodes[l.Var()].NotIf(l < 0))
			lits, negated = append(lits, k), append(negated, k.Not())
		}
		if c.truth == qdimacs.True {
			if result := solver.Solve(negated...); result != logic.False {
				return refusal(ctx, result, fmt.Sprintf("some play falsifies clause %d", index))
			}
		}
		// For Skolem functions the clause is now proved, and helps with the next.
		solver.Add(lits...)
	}
	if c.truth == qdimacs.False {
		if result := solver.Solve(); result != logic.False {
			return refusal(ctx, result, "some play satisfies every clause")
		}
	}
	return nil
}

func refusal(ctx context.Context, result logic.Value, why string) error {
	if result == logic.Open {
		return cmp.Or(ctx.Err(), errors.New("the SAT call gave no answer, so nothing is verified"))
	}
	return errors.New("the functions do not win: " + why)
}
