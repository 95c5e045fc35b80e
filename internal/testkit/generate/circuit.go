package generate

import (
	"fmt"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// circuitBuilder builds a random circuit. In builder.lits, the variables come first, and then the
// gates.
type circuitBuilder struct {
	*builder
	circuit *qcir.Circuit
	// variables is the number of the circuit's variables. They come before the gates in
	// builder.lits.
	variables int
	// bindable lists the variables that a quantifier gate may bind. Its first entry is the
	// innermost variable of the prefix. Its other entries are variables that the prefix does not
	// bind.
	bindable []qdimacs.Lit
}

// Circuit returns a random circuit. It has up to about `scale` variables, and twice as many gates.
// Some gates are repeated, constant or unused. A third of the circuits have quantifier gates, which
// may bind a variable several times or shadow a variable of the prefix. Half of the circuits have
// names.
func Circuit(seed uint64, scale int) *qcir.Circuit {
	b := &circuitBuilder{builder: newBuilder(seed, 5)}
	b.prefix(b.IntN(scale))
	b.circuit = &qcir.Circuit{Prefix: b.blocks, Names: map[qdimacs.Var]string{}}
	if seed%3 == 0 {
		b.addBindableVariables()
	}
	b.variables = len(b.lits)
	if seed%2 == 0 {
		for v := 1; v <= b.variables; v += 1 + b.IntN(2) {
			b.circuit.Names[qdimacs.Var(v)] = fmt.Sprintf("x[%d].y'", v)
		}
	}
	for range 1 + b.IntN(2*scale) {
		b.addGate(b.randomGate())
	}
	// The last gates bind the variables outside the prefix, so that the output has no free variable.
	for i := 1; i < len(b.bindable); i++ {
		g := qcir.Gate{Kind: b.quantifier(), Bound: []qdimacs.Var{b.bindable[i].Var()}}
		g.Inputs = []qdimacs.Lit{b.lastGate()}
		b.addGate(g)
	}
	b.circuit.Output = b.lastGate()
	if seed%6 == 1 {
		b.mirror(b.circuit)
	}
	return b.circuit
}

func (b *circuitBuilder) addBindableVariables() {
	innermost := len(b.lits) - 1
	for range 3 {
		b.lits = append(b.lits, qdimacs.Lit(len(b.lits)+1))
	}
	b.bindable = b.lits[innermost:]
}

func (b *circuitBuilder) addGate(g qcir.Gate) {
	g.Output = qdimacs.Var(len(b.lits) + 1)
	b.circuit.Gates = append(b.circuit.Gates, g)
	b.lits = append(b.lits, qdimacs.Lit(g.Output))
}

// lastGate returns the latest gate, with a random sign.
func (b *circuitBuilder) lastGate() qdimacs.Lit { return b.signed(b.lits[len(b.lits)-1:]) }

func (b *circuitBuilder) quantifier() qcir.Kind {
	if b.oneIn(2) {
		return qcir.Exists
	}
	return qcir.ForAll
}

// randomGate returns a random gate. The caller must still set the gate's Output.
func (b *circuitBuilder) randomGate() qcir.Gate {
	kinds := []qcir.Kind{qcir.And, qcir.Or, qcir.And, qcir.Or, qcir.Xor, qcir.Ite}
	widths := []int{0, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4}
	g := qcir.Gate{Kind: kinds[b.IntN(len(kinds))]}
	width := widths[b.IntN(len(widths))]
	earlier := b.circuit.Gates
	switch {
	case len(b.bindable) > 0 && b.oneIn(5):
		g.Kind = b.quantifier()
		g.Bound = []qdimacs.Var{b.signed(b.bindable).Var()}
		width = 1
	case len(earlier) > 0 && b.oneIn(8):
		repeated := earlier[b.IntN(len(earlier))]
		repeated.Inputs = slices.Clone(repeated.Inputs)
		return repeated
	case g.Kind == qcir.Ite:
		width = 3
	}
	// The gate's first input is one of the three newest gates or variables, which makes the circuit
	// deep. The other inputs are more likely to be variables.
	recent := b.lits[max(len(b.lits)-3, 0):]
	sources := [][]qdimacs.Lit{recent, b.lits, b.lits[:b.variables]}
	for i := range width {
		source := sources[min(i, 1+b.IntN(2))]
		g.Inputs = append(g.Inputs, b.signed(source))
	}
	return g
}
