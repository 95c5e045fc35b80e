// Package qcir reads and writes quantified Boolean formulas as circuits, in the QCIR-G14
// format and in DQCIR, which adds dependency sets.
package qcir

import (
	"strconv"

	"qprep/qdimacs"
)

// Kind says which function a gate computes, such as AND or XOR.
type Kind string

// These are the kinds of gate. Their values are the keywords that QCIR uses.
const (
	And Kind = "and"
	Or  Kind = "or"
	// Xor is a gate that is true if an odd number of its inputs are true.
	Xor Kind = "xor"
	// Ite has three inputs. It has the value of the second input if the first is true, and
	// otherwise the value of the third.
	Ite Kind = "ite"
	// Exists and ForAll are quantifier gates. Such a gate has a single input, and binds variables
	// in that input.
	Exists Kind = "exists"
	ForAll Kind = "forall"
)

func (k Kind) quantifies() bool { return k == Exists || k == ForAll }

// takes reports whether a gate of this kind can have the given number of inputs.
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

// Gate is one gate of a circuit. It computes a function of variables and earlier gates, and is
// identified by a number, as a variable is.
type Gate struct {
	// Output is the number by which other gates refer to this gate.
	Output qdimacs.Var
	Kind   Kind
	Inputs []qdimacs.Lit
	// Bound lists the variables that a quantifier gate binds. It is empty for other gates.
	Bound []qdimacs.Var
	// Name is the gate's identifier in the file. It is empty if the identifier is the gate's
	// number.
	Name string
	// Line is the number of the line on which Read found the gate. It is used only in messages, and
	// may be left zero.
	Line int
}

// Circuit is a QBF whose matrix is a circuit. Variables and gates have distinct numbers.
type Circuit struct {
	// Prefix lists the blocks, outermost first. Free variables are an existential block.
	Prefix []qdimacs.Block
	// FirstIsFree is true if the first block holds the free variables, which count as existential.
	FirstIsFree bool
	// Depends maps an existential to its dependency set. An existential that is not a key depends
	// on all universals before it. Depends is nil unless the circuit is a DQBF. Only ReadAny
	// returns a DQBF.
	Depends map[qdimacs.Var][]qdimacs.Var
	// Gates lists each gate after the gates that it reads.
	Gates  []Gate
	Output qdimacs.Lit
	// Names maps variables to their names. A variable that is not a key is named by its number.
	Names map[qdimacs.Var]string
	// Symbols holds the variable names from a symbol table in the file's comments. The tools of the
	// solver QuAbS write such a table: a line "#symboltable", then lines "#VARIABLE NAME". qprep
	// uses these names only when it emulates QuAbS.
	Symbols map[qdimacs.Var]string
	// Ports is set if the circuit was read from QAIGER. It maps each variable to the name that a
	// certificate must use for the variable's AIGER input or output.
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
