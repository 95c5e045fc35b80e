package solve

import (
	"qprep/internal/base/logic"
	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/internal/core/plain"
	"qprep/qdimacs"
	"slices"
)

// frame is what the questions of one session have in common. Its frozen variables, those of the first
// move and the assumed ones, count as outermost existentials, so that simplification keeps the truth
// value of each of their assignments.
type frame struct {
	// frozen is ascending.
	frozen []qdimacs.Var
	mover  qdimacs.Quantifier
}

func (fr *frame) equal(other *frame) bool {
	return fr.mover == other.mover && slices.Equal(fr.frozen, other.frozen)
}

func (fr *frame) has(v qdimacs.Var) bool {
	_, found := slices.BinarySearch(fr.frozen, v)
	return found
}

// prefix returns a prefix with the frozen variables in front.
func (fr *frame) prefix(blocks []qdimacs.Block) []qdimacs.Block {
	return append([]qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: fr.frozen}}, plain.Without(blocks, fr.has)...)
}

// inside returns the literals of the frame's circuits for some frozen ones.
func (fr *frame) inside(lits []qdimacs.Lit) []circuit.Lit {
	nodes := make([]circuit.Lit, len(lits))
	for i, l := range lits {
		at, _ := slices.BinarySearch(fr.frozen, l.Var())
		nodes[i] = circuit.Node(at + 1).Pos().NotIf(l < 0)
	}
	return nodes
}

// outside is the inverse of inside, and drops the literals of other variables.
func (fr *frame) outside(nodes []circuit.Lit) (lits []qdimacs.Lit) {
	for _, l := range nodes {
		if int(l.Var()) <= len(fr.frozen) {
			lits = append(lits, signed(fr.frozen[l.Var()-1], !l.Negative()))
		}
	}
	return lits
}

func signed(v qdimacs.Var, value bool) qdimacs.Lit {
	return qdimacs.Lit(v) * qdimacs.Lit(logic.ValueOf(value))
}

// circuit returns the game that the mover plays as the existential player: the formula, or for a
// universal mover its negation. The frozen variables are its first nodes, and have level 0.
func (fr *frame) circuit(f *formula.Formula, gates gate.Recovered) circuit.Circuit {
	g, nodes := circuit.NewGraph(), map[logic.Var]circuit.Lit{}
	for _, number := range fr.frozen {
		v, _ := f.Names.Lookup(number)
		nodes[v] = g.Variable(0)
	}
	var shift logic.Level
	if fr.mover == qdimacs.ForAll {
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
