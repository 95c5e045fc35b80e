// Package qcir reads and writes quantified Boolean formulas as circuits, in the QCIR-G14
// format and in DQCIR, which adds dependency sets.
package qcir

import (
	"strconv"

	"qprep/qdimacs"
)

// Kind is the function of a gate.
type Kind string

// The kinds, as QCIR spells them.
const (
	And Kind = "and"
	Or  Kind = "or"
	// Xor is true if an odd number of its inputs are.
	Xor Kind = "xor"
	// Ite has three inputs: if the first, then the second, else the third.
	Ite Kind = "ite"
	// Exists and ForAll have one input, in which they bind some variables.
	Exists Kind = "exists"
	ForAll Kind = "forall"
)

// Gate defines a number as a function of variables and earlier gates.
type Gate struct {
	Output qdimacs.Var
	Kind   Kind
	Inputs []qdimacs.Lit
	// Bound has the variables of a quantifier gate.
	Bound []qdimacs.Var
	// Name is empty if the gate is called by its number.
	Name string
	// Line is where Read found the gate, for messages. It may be left zero.
	Line int
}

// Circuit is a QBF whose matrix is a circuit. Variables and gates have distinct numbers.
type Circuit struct {
	// Prefix lists the blocks, outermost first. Free variables are an existential block.
	Prefix []qdimacs.Block
	// Depends is nil unless the circuit is a DQBF, which only ReadAny returns. It has the existentials that depend on
	// only some of the universals before them, each with those.
	Depends map[qdimacs.Var][]qdimacs.Var
	// Gates has each gate after those that it reads.
	Gates  []Gate
	Output qdimacs.Lit
	// Names has the variables whose name is not their number.
	Names map[qdimacs.Var]string
	// Symbols has the names that comments give to variables, as QuAbS's tools write them: a line
	// "#symboltable", then lines "#VARIABLE NAME". Only a stand-in for QuAbS uses them.
	Symbols map[qdimacs.Var]string
	// Ports, if set, has the names that a certificate gives the variables, as for QAIGER.
	Ports map[qdimacs.Var]string
}

// Name returns the name of a variable.
func (c *Circuit) Name(v qdimacs.Var) string {
	if name, named := c.Names[v]; named {
		return name
	}
	return strconv.Itoa(int(v))
}

// MaxVar returns the largest number of a variable.
func (c *Circuit) MaxVar() (largest qdimacs.Var) {
	for _, b := range c.Prefix {
		for _, v := range b.Vars {
			largest = max(largest, v)
		}
	}
	for _, g := range c.Gates {
		for _, v := range g.Bound {
			largest = max(largest, v)
		}
	}
	return largest
}
