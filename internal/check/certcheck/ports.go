package certcheck

// This file matches the certificate's inputs and outputs with the formula's variables.

import (
	"fmt"
	"slices"
	"strconv"

	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// takeResultOutput handles a certificate whose last output is a constant named "result". It records
// the constant as the claimed truth value, and removes the output. There is one exception: the
// formula may have a variable named "result". If no other input or output has that name, the output
// is this variable's function and is kept.
func (c *checker) takeResultOutput() {
	outputs := c.certificate.Outputs
	last := len(outputs) - 1
	isResult := func(port aiger.Port) bool { return port.Name == aiger.ResultName }
	if last < 0 || !isResult(outputs[last]) || outputs[last].Lit.Node() != aiger.False.Node() {
		return
	}
	otherPorts := slices.Concat(c.certificate.Inputs, outputs[:last])
	if c.variableOf(outputs[last]) != 0 && !slices.ContainsFunc(otherPorts, isResult) {
		return
	}
	c.truth = qdimacs.False
	if outputs[last].Lit == aiger.True {
		c.truth = qdimacs.True
	}
	c.setOutputs(outputs[:last])
}

// setOutputs replaces the certificate's outputs. It changes a copy of the certificate, so that the
// certificate which the caller passed to Check keeps its outputs.
func (c *checker) setOutputs(outputs []aiger.Port) {
	changed := *c.certificate
	changed.Outputs = outputs
	c.certificate = &changed
}

// variableOf returns the formula's variable that an input or output of the certificate is named
// after. It returns zero if there is no such variable.
func (c *checker) variableOf(port aiger.Port) qdimacs.Var {
	if c.gates != nil {
		return c.gates.byPort[port.Name]
	}
	n, err := strconv.ParseInt(port.Name, 10, 32)
	if err != nil || strconv.Itoa(int(n)) != port.Name {
		return 0
	}
	return qdimacs.Var(n)
}

// matchPorts matches the certificate's inputs and outputs with the formula's variables, and records
// the function of each matched variable. It also derives the truth value that the certificate
// claims, because the outputs must be the winning player's variables and the inputs the losing
// player's.
func (c *checker) matchPorts() error {
	for i, port := range slices.Concat(c.certificate.Outputs, c.certificate.Inputs) {
		v := c.variableOf(port)
		where, bound := c.bindings[v]
		if _, twice := c.functions[v]; twice || !bound {
			return fmt.Errorf("the name %q is used twice or is no variable of the formula", port.Name)
		}
		isOutput := i < len(c.certificate.Outputs)
		claim := qdimacs.False
		if isOutput == (where.quantifier == qdimacs.Exists) {
			claim = qdimacs.True
		}
		if c.truth == -claim {
			return fmt.Errorf("variable %s is on the wrong side: "+
				"outputs are the winner's variables, inputs the loser's", port.Name)
		}
		c.truth = claim
		c.functions[v] = port.Lit
	}
	return nil
}

// addMissingInputs adds an input to the certificate for each variable of the matrix that has no
// function yet. If the problem is a circuit, substituteInCircuit has already added these inputs.
//
// Normally a missing variable must belong to the losing player. Certificates from the tool QRPcert
// also omit variables of the winning player whose values do not matter, and these certificates have
// no symbol table. So a certificate without a symbol table may omit any variable. Its functions
// must then win for all values of the omitted variables.
func (c *checker) addMissingInputs() error {
	for clause := range c.f.Matrix.All() {
		for _, l := range clause {
			v := l.Var()
			if _, known := c.functions[v]; known {
				continue
			}
			isLosers := c.truth != qdimacs.Unknown && c.bindings[v].quantifier != c.truth.Winner()
			if !isLosers && !c.certificate.Numbered {
				return fmt.Errorf("variable %d has no function", v)
			}
			c.functions[v] = c.certificate.Graph.Input()
		}
	}
	return nil
}
