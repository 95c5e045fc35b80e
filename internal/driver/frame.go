package driver

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Frame is what the questions of one session have in common. Its frozen variables, those of the first
// move and the assumed ones, count as outermost existentials, so that simplification keeps the truth
// value of each of their assignments.
type Frame struct {
	// Frozen is ascending.
	Frozen []qdimacs.Var
	// Mover is the player who has the first move.
	Mover qdimacs.Quantifier
}

// Equal reports whether two frames are the same.
func (fr *Frame) Equal(other *Frame) bool {
	return fr.Mover == other.Mover && slices.Equal(fr.Frozen, other.Frozen)
}

// Has reports whether a variable is frozen.
func (fr *Frame) Has(v qdimacs.Var) bool {
	_, found := slices.BinarySearch(fr.Frozen, v)
	return found
}

// prefix returns a prefix with the frozen variables in front.
func (fr *Frame) prefix(blocks []qdimacs.Block) []qdimacs.Block {
	return append([]qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: fr.Frozen}}, problem.Without(blocks, fr.Has)...)
}

// inside translates frozen literals into those of the circuit that the engines get.
func (fr *Frame) inside(lits []qdimacs.Lit) []circuit.Lit {
	nodes := make([]circuit.Lit, len(lits))
	for i, l := range lits {
		at, _ := slices.BinarySearch(fr.Frozen, l.Var())
		nodes[i] = circuit.Node(at + 1).Pos().NotIf(l < 0)
	}
	return nodes
}

// outside is the inverse of inside, and drops the literals of other variables.
func (fr *Frame) outside(nodes []circuit.Lit) (lits []qdimacs.Lit) {
	for _, l := range nodes {
		if int(l.Node()) <= len(fr.Frozen) {
			lits = append(lits, problem.Signed(fr.Frozen[l.Node()-1], !l.Negative()))
		}
	}
	return lits
}

// circuit returns the game that the mover plays as the existential player: the formula, or for a
// universal mover its negation. The frozen variables are its first nodes, and have level 0.
func (fr *Frame) circuit(f *formula.Formula, gates gate.Recovered) circuit.Circuit {
	g := circuit.NewGraph()
	nodes := map[logic.Var]circuit.Lit{}
	for _, number := range fr.Frozen {
		v, _ := f.Names.Lookup(number)
		nodes[v] = g.Variable(0)
	}
	var shift logic.Level
	if fr.Mover == qdimacs.ForAll {
		shift = 1
	}
	image := gates.Copy(func(n circuit.Node) circuit.Lit {
		if l, frozen := nodes[gates.Vars[n]]; frozen {
			return l
		}
		return g.Variable(gates.Level(n.Pos()) + shift)
	}, func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return g.And(inputs...) })
	conjuncts := []circuit.Lit{image.Of(gates.Output)}
	for _, l := range f.Shown() {
		conjuncts = append(conjuncts, nodes[l.Var()].NotIf(l.Negative()))
	}
	return circuit.Circuit{Graph: g, Output: g.And(conjuncts...).NotIf(shift == 1)}
}
