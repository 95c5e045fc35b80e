package emulation

import (
	"maps"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// readAsQuAbS changes a circuit so that it matches how the solver QuAbS reads QCIR. Variables are
// renamed according to the symbol table in the file's comments. Quantifier gates at the circuit's
// output are moved into the prefix, so that the answer can give an assignment of the outermost
// block.
func readAsQuAbS(c *qcir.Circuit) {
	maps.Copy(c.Names, c.Symbols)
	bindings := map[qdimacs.Var]int{}
	quantifierGates := map[qdimacs.Var]*qcir.Gate{}
	for _, b := range c.Prefix {
		for _, v := range b.Vars {
			bindings[v]++
		}
	}
	for i, g := range c.Gates {
		for _, v := range g.Bound {
			bindings[v]++
			quantifierGates[g.Output] = &c.Gates[i]
		}
	}
	isBoundAgain := func(v qdimacs.Var) bool { return bindings[v] > 1 }
	for {
		g := quantifierGates[c.Output.Var()]
		if g == nil || slices.ContainsFunc(g.Bound, isBoundAgain) {
			return
		}
		negated := c.Output < 0
		block := qdimacs.Block{Quantifier: qdimacs.Exists, Vars: g.Bound}
		if (g.Kind == qcir.ForAll) != negated {
			block.Quantifier = qdimacs.ForAll
		}
		c.Prefix = append(c.Prefix, block)
		c.Output = g.Inputs[0]
		if negated {
			c.Output = -c.Output
		}
		g.Kind = qcir.And
		g.Bound = nil
	}
}
