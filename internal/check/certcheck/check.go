// Package certcheck verifies a certificate: Skolem functions for a true formula, or Herbrand
// functions for a false formula.
//
// The check has two halves. The structural half verifies that the function of each variable reads
// only variables that this variable may depend on. The semantic half substitutes the functions into
// the matrix, and shows by SAT calls that they win against every assignment of the opposing
// player's variables. A certificate may also carry hints, which are cubes that it claims to be
// unsatisfiable. Hints only make the SAT calls faster, and each hint is verified before it is used.
package certcheck

import (
	"context"
	"fmt"
	"strconv"

	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// binding says where the prefix binds a variable.
type binding struct {
	// block is the position of the variable's quantifier block in the prefix, counted from 1.
	block      int
	quantifier qdimacs.Quantifier
}

type checker struct {
	// f holds the problem as clauses. If the problem is a circuit, the clauses are the Tseitin
	// encoding of its gates.
	f           *problem.Problem
	certificate *aiger.Circuit
	bindings    map[qdimacs.Var]binding
	// functions maps each variable to its literal in the certificate's graph. For a variable of the
	// losing player, the literal is an input of the graph.
	functions map[qdimacs.Var]aiger.Lit
	// truth is the truth value that the certificate claims, once that is known.
	truth qdimacs.Truth
	// gates holds the problem's circuit. It is nil if the problem was given in CNF.
	gates *circuitInput
}

// circuitInput holds the data that the checker needs when the problem is a circuit and not in CNF.
type circuitInput struct {
	circuit circuit.Numbered
	// numbers gives, for each node of the circuit, the node's variable in the clauses that encode
	// the circuit.
	numbers []qdimacs.Var
	// names maps the circuit's variables to their names.
	names map[qdimacs.Var]string
	// byPort maps the name of each input and output of the certificate to the formula's variable
	// that the name stands for.
	byPort map[string]qdimacs.Var
	// output is the circuit's output in the certificate's graph, with the functions substituted.
	output aiger.Lit
}

// Check verifies a certificate for a problem, and returns the truth value that the certificate
// shows. It adds gates to the certificate's graph. If the problem is a circuit, `limits` bounds its
// conversion to prenex form.
func Check(
	ctx context.Context, p *problem.Problem, certificate *aiger.Circuit, limits circuit.LoadOptions,
) (qdimacs.Truth, error) {
	c := &checker{
		f:           p,
		certificate: certificate,
		bindings:    map[qdimacs.Var]binding{},
		functions:   map[qdimacs.Var]aiger.Lit{},
	}
	if p.IsCircuit() {
		if err := c.encodeCircuit(limits); err != nil {
			return qdimacs.Unknown, err
		}
	}
	err := c.check(ctx)
	switch {
	case err == nil:
		return c.truth, nil
	case certificate.Numbered && ctx.Err() == nil:
		const note = "the symbols are missing, so AIGER variable n was taken for variable n of the formula"
		return qdimacs.Unknown, fmt.Errorf("%s; then %w", note, err)
	}
	return qdimacs.Unknown, err
}

// encodeCircuit replaces the problem in c.f, which is a circuit, by the Tseitin encoding of that
// circuit.
func (c *checker) encodeCircuit(limits circuit.LoadOptions) error {
	limits.Early = true
	prenex, source, err := circuit.Load(c.f, limits)
	if err != nil {
		return err
	}
	clauses, numbers := prenex.Clauses(circuit.Encoding{})
	c.gates = &circuitInput{
		circuit: prenex,
		numbers: numbers,
		names:   source.Names,
		byPort:  map[string]qdimacs.Var{},
	}
	for v, name := range source.Names {
		switch {
		case c.certificate.Numbered:
			name = strconv.Itoa(int(v))
		case c.f.Ports[v] != "":
			name = c.f.Ports[v]
		}
		c.gates.byPort[name] = v
	}
	c.f = &problem.Problem{Formula: *clauses, Depends: c.f.Depends}
	return nil
}

func (c *checker) check(ctx context.Context) error {
	for i, b := range c.f.Blocks() {
		for _, v := range b.Vars {
			c.bindings[v] = binding{block: i + 1, quantifier: b.Quantifier}
		}
	}
	c.takeResultOutput()
	if err := c.matchPorts(); err != nil {
		return err
	}
	switch {
	case c.gates != nil:
		c.substituteInCircuit()
	case c.truth != qdimacs.False && len(c.functions) < len(c.bindings):
		c.addDefinedFunctions(ctx)
	}
	if err := c.addMissingInputs(); err != nil {
		return err
	}
	// A certificate without inputs and outputs does not show which player wins, so it is checked
	// against both truth values.
	claimsNothing := c.truth == qdimacs.Unknown
	if claimsNothing {
		c.truth = qdimacs.False
	}
	if err := c.checkDependencies(); err != nil {
		return err
	}
	err := c.checkWin(ctx)
	if err != nil && claimsNothing {
		c.truth = qdimacs.True
		return c.checkWin(ctx)
	}
	return err
}

// substituteInCircuit adds the gates of the problem's circuit to the certificate's graph, with each
// variable replaced by its function. A variable that the certificate does not mention becomes a new
// input of the graph.
func (c *checker) substituteInCircuit() {
	g := c.certificate.Graph
	prenex := c.gates.circuit
	image := make([]aiger.Lit, prenex.Len())
	for n := range prenex.Nodes() {
		v := c.gates.numbers[n]
		function, hasPort := c.functions[v]
		switch {
		case prenex.IsGate(n):
			function = aiger.True
			for _, l := range prenex.Inputs(n) {
				function = g.And(function, aiger.Apply(image, l))
			}
		case !hasPort:
			function = g.Input()
		}
		image[n] = function
		c.functions[v] = function
	}
	c.gates.output = aiger.Apply(image, prenex.Output)
}
