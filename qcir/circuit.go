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
	// Ite has three inputs. It has the value of the second input if the first is true, and
	// otherwise the value of the third.
	Ite Kind = "ite"
	// Exists and ForAll are quantifier gates. They bind variables in their one input.
	Exists Kind = "exists"
	ForAll Kind = "forall"
)

func (k Kind) quantifies() bool { return k == Exists || k == ForAll }

// takes reports whether a gate of this kind can have that many inputs.
func (k Kind) takes(inputs int) bool {
	switch k {
	case Exists, ForAll:
		return inputs == 1
	case Ite:
		return inputs == 3
	default:
		return true
	}
}

// Gate defines a number as a function of variables and earlier gates.
type Gate struct {
	// Output is the gate's own number.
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
	// FirstIsFree is true if the first block holds the free variables, which count as existential.
	FirstIsFree bool
	// Depends is nil unless the circuit is a DQBF, which only ReadAny returns. It maps an
	// existential to its dependency set. An existential that is not a key depends on all
	// universals before it.
	Depends map[qdimacs.Var][]qdimacs.Var
	// Gates lists each gate after the gates that it reads.
	Gates  []Gate
	Output qdimacs.Lit
	// Names maps variables to their names. A variable that is not a key is named by its number.
	Names map[qdimacs.Var]string
	// Symbols has the names that comments give to variables, as QuAbS's tools write them: a line
	// "#symboltable", then lines "#VARIABLE NAME". Only the emulation of QuAbS uses them.
	Symbols map[qdimacs.Var]string
	// Ports is set for QAIGER. It maps each variable to the name of its port in a certificate.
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
