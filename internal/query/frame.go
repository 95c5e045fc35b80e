package query

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// frame describes which variables the queries to one incremental run of the engines may assume, and
// which player moves first. It implements driver.Frame.
//
// The frozen variables are the assumed variables, and the variables of the outermost block that is
// not fully assumed. They are treated as outermost existentials, and simplification keeps the
// formula's truth value under each of their assignments.
type frame struct {
	// frozen lists the variables that simplification must keep, in ascending order. The variable at
	// index i is node i+1 of the engines' circuit.
	frozen []qdimacs.Var
	// mover is the player who moves first: the quantifier of the outermost block that is not fully
	// assigned by assumptions.
	mover qdimacs.Quantifier
	// spare is the number of unused outermost variables that are added to the solving engines'
	// circuit. They are reserved as Tseitin variables for gates that are added later. Their nodes
	// come directly after the nodes of the variables in `frozen`.
	spare int
}

func (fr frame) equal(other frame) bool {
	return fr.mover == other.mover && slices.Equal(fr.frozen, other.frozen)
}

// has reports whether the variable v is frozen, which means that simplification must keep it.
func (fr frame) has(v qdimacs.Var) bool {
	_, found := slices.BinarySearch(fr.frozen, v)
	return found
}

// Frozen implements driver.Frame.
func (fr frame) Frozen() []qdimacs.Var { return fr.frozen }

// withFrozenFirst returns the problem with the frozen variables in a new outermost block.
func (fr frame) withFrozenFirst(p *problem.Problem) *problem.Problem {
	first := []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: fr.frozen}}
	return p.WithPrefix(slices.Concat(first, problem.Without(p.Blocks(), fr.has)))
}

// toNodes translates literals of the formula into literals of the circuit that the solving engines
// work on. It drops each literal whose variable is not in fr.frozen.
func (fr frame) toNodes(lits []qdimacs.Lit) []circuit.Lit {
	nodes := make([]circuit.Lit, 0, len(lits))
	for _, l := range lits {
		if at, found := slices.BinarySearch(fr.frozen, l.Var()); found {
			nodes = append(nodes, circuit.Node(at+1).Pos().NotIf(l < 0))
		}
	}
	return nodes
}

// fromNodes translates literals of the solving engines' circuit back into literals of the formula.
// It is the inverse of toNodes. Literals of variables that are not in fr.frozen are dropped.
func (fr frame) fromNodes(nodes []circuit.Lit) (lits []qdimacs.Lit) {
	for _, l := range nodes {
		if int(l.Node()) <= len(fr.frozen) {
			lits = append(lits, problem.Signed(fr.frozen[l.Node()-1], !l.Negative()))
		}
	}
	return lits
}

// moveIn returns a literal for each variable in fr.frozen, with the value that the variable has in
// `play`. The values in `play` come from a solving engine, and are indexed by circuit node.
func (fr frame) moveIn(play []bool) []qdimacs.Lit {
	move := make([]qdimacs.Lit, len(fr.frozen))
	for i, number := range fr.frozen {
		move[i] = problem.Signed(number, play[i+1])
	}
	return move
}

// flipForMover negates a truth value if the player who moves first is universal, because the
// engines then work on the negated formula.
func (fr frame) flipForMover(truth qdimacs.Truth) qdimacs.Truth {
	if fr.mover == qdimacs.ForAll {
		return -truth
	}
	return truth
}

// Circuit implements driver.Frame. It returns the formula as a circuit for the solving engines. If
// the player who moves first is universal, the circuit is negated, so that the engines always see
// that player as existential. The variables in fr.frozen are placed at the outermost level, 0.
func (fr frame) Circuit(f *formula.Formula, gates gate.Recovered) circuit.Circuit {
	g := circuit.NewGraph()
	frozenNode := map[logic.Var]circuit.Lit{}
	for _, number := range fr.frozen {
		v, _ := f.Names.Lookup(number)
		frozenNode[v] = g.Variable(0)
	}
	for range fr.spare {
		g.Variable(0)
	}
	negated := fr.mover == qdimacs.ForAll
	copyVariable := func(n circuit.Node) circuit.Lit {
		if l, frozen := frozenNode[gates.Vars[n]]; frozen {
			return l
		}
		level := gates.Level(n.Pos())
		if negated {
			level++ // the next level belongs to the other player
		}
		return g.Variable(level)
	}
	copyGate := func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return g.And(inputs...) }
	image := gates.Copy(copyVariable, copyGate)
	conjuncts := []circuit.Lit{image.Of(gates.Output)}
	// If simplification found a forced value for a frozen variable (a variable that queries may
	// assume), it removed the variable from the clauses. Each such value is added back as a unit
	// conjunct, so that a query that assumes the opposite value still sees the conflict.
	for _, l := range f.Shown() {
		conjuncts = append(conjuncts, frozenNode[l.Var()].NotIf(l.Negative()))
	}
	return circuit.Circuit{Graph: g, Output: g.And(conjuncts...).NotIf(negated)}
}
