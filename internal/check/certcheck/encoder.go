package certcheck

import (
	"context"
	"math/rand/v2"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/fileio/aiger"
	"qprep/internal/sat"
)

// encoder is a lazy Tseitin encoding of an and-inverter graph in a SAT solver. qprep's solving
// engines have an encoder too. The checker does not share their code, so that one bug cannot both
// produce a wrong certificate and accept it.
type encoder struct {
	graph  *aiger.Graph
	meter  *work.Meter
	solver *sat.Solver
	// lits has the solver's literal for each node, or NoLit if the node is not encoded.
	lits logic.Translation[aiger.Lit, logic.Lit]
	// fanout counts, for each node, the gates that read it.
	fanout []int32
	// signatures has each node's values under 64 random assignments of the inputs.
	signatures []uint64
	// firstWith maps a simulation signature to the first encoded literal that has this signature. A
	// node's two literals have complementary signatures, and only the signature whose lowest bit is
	// 0 is used as a key.
	firstWith map[uint64]aiger.Lit
	// sweepTicks is the work that was spent on proving nodes equal.
	sweepTicks work.Ticks
	// guards maps a gate to its activation literal, called its guard. The gate's clauses apply only
	// while the guard is true. A gate has a guard if it is listed in some aiger.Hint.Gates.
	guards map[logic.Node]logic.Lit
	// inHint is true for each node that occurs in one of the certificate's hints, which are the
	// cubes and gate lists that guide the SAT solver.
	inHint []bool
}

func newEncoder(ctx context.Context, g *aiger.Graph, lemmas []aiger.Lemma) *encoder {
	meter := work.NewMeter(ctx)
	e := &encoder{
		graph:      g,
		meter:      meter,
		solver:     sat.New(meter),
		lits:       slices.Repeat([]logic.Lit{logic.NoLit}, g.Len()),
		fanout:     make([]int32, g.Len()),
		signatures: make([]uint64, g.Len()),
		firstWith:  map[uint64]aiger.Lit{0: aiger.False},
		guards:     map[logic.Node]logic.Lit{},
		inHint:     make([]bool, g.Len()),
	}
	constant := e.solver.NewVar().Pos()
	e.lits[aiger.False.Node()] = constant
	e.solver.Add(constant.Not())
	e.guardGates(lemmas)
	random := rand.New(rand.NewPCG(1, 1))
	for node := logic.Node(1); int(node) < g.Len(); node++ {
		// Start with a random simulation signature, which is final for an input. An ordinary gate
		// replaces it below by the AND of its inputs' signatures. A gate with an activation literal
		// keeps the random signature, because its clauses are usually switched off and it then
		// behaves like an input.
		e.signatures[node] = random.Uint64()
		a, b, isGate := g.Gate(node)
		if !isGate {
			continue
		}
		if _, guarded := e.guards[node]; !guarded {
			e.signatures[node] = e.signature(a) & e.signature(b)
		}
		e.fanout[a.Node()]++
		e.fanout[b.Node()]++
	}
	return e
}

func (e *encoder) signature(l aiger.Lit) uint64 {
	if l.Negative() {
		return ^e.signatures[l.Node()]
	}
	return e.signatures[l.Node()]
}

func (e *encoder) isEncoded(node logic.Node) bool { return e.lits[node] != logic.NoLit }

// encode returns the solver's literal for l. It first encodes the nodes that l depends on.
func (e *encoder) encode(l aiger.Lit) logic.Lit {
	for stack := []logic.Node{l.Node()}; len(stack) > 0; {
		height := len(stack)
		node := stack[height-1]
		if !e.isEncoded(node) {
			inputs, isMultiplexer := e.collapse(node)
			for _, input := range inputs {
				if !e.isEncoded(input.Node()) {
					stack = append(stack, input.Node())
				}
			}
			if len(stack) > height {
				continue
			}
			e.define(node, inputs, isMultiplexer)
			e.sweep(node)
		}
		stack = stack[:height-1]
	}
	return e.lits.Of(l)
}

// canAbsorb reports whether a node can be merged into a gate that reads it, so that the node needs
// no SAT variable of its own. The node must be a gate that is not encoded yet, and must not occur
// in the certificate's proof hints.
func (e *encoder) canAbsorb(node logic.Node) bool {
	_, _, isGate := e.graph.Gate(node)
	return isGate && !e.inHint[node] && !e.isEncoded(node)
}

// isPrivate reports whether a node is read by exactly one gate, and can be merged into that gate.
func (e *encoder) isPrivate(node logic.Node) bool { return e.fanout[node] == 1 && e.canAbsorb(node) }

// multiplexer returns the literals c, t and o if the node is the gate ¬(c ∧ t) ∧ ¬(¬c ∧ o), and
// isPrivate holds for both inner gates. The node is then the negation of "if c then t else o". For
// any other node, multiplexer returns nil.
func (e *encoder) multiplexer(node logic.Node) []aiger.Lit {
	a, b, _ := e.graph.Gate(node)
	if !a.Negative() || !b.Negative() || !e.isPrivate(a.Node()) || !e.isPrivate(b.Node()) {
		return nil
	}
	a0, a1, _ := e.graph.Gate(a.Node())
	b0, b1, _ := e.graph.Gate(b.Node())
	for _, first := range [...][2]aiger.Lit{{a0, a1}, {a1, a0}} {
		for _, second := range [...][2]aiger.Lit{{b0, b1}, {b1, b0}} {
			if first[0] == second[0].Not() {
				return []aiger.Lit{first[0], first[1], second[1]}
			}
		}
	}
	return nil
}

// collapse merges a gate with those gates in its input cone whose fanout is one. The result is a
// multiplexer or one wide conjunction, and collapse returns the result's inputs. Merging gives the
// SAT solver far fewer variables than the graph has gates. For a node that is not a gate, collapse
// returns no inputs.
func (e *encoder) collapse(node logic.Node) (inputs []aiger.Lit, isMultiplexer bool) {
	const maxSharedSteps = 1 << 12
	a, b, isGate := e.graph.Gate(node)
	if !isGate {
		return nil, false
	}
	if inputs := e.multiplexer(node); inputs != nil {
		return inputs, true
	}
	// Some gates have an activation literal (guard), so that their clauses can be switched off. For
	// a guarded gate, the loop below also merges the input gates that other gates share. Left
	// unmerged, a shared gate would get clauses of its own, which the guard would not switch off.
	_, guarded := e.guards[node]
	stack := []aiger.Lit{a, b}
	for steps := 0; len(stack) > 0; steps++ {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		absorbsShared := guarded && steps < maxSharedSteps
		absorbs := e.isPrivate(l.Node()) || absorbsShared && e.canAbsorb(l.Node())
		if absorbs && !l.Negative() && e.multiplexer(l.Node()) == nil {
			a, b, _ := e.graph.Gate(l.Node())
			stack = append(stack, a, b)
		} else {
			inputs = append(inputs, l)
		}
	}
	return inputs, false
}

// define gives a node a new variable of the SAT solver, and adds the Tseitin clauses that define
// the variable from the given inputs. The inputs must already be encoded.
func (e *encoder) define(node logic.Node, inputs []aiger.Lit, isMultiplexer bool) {
	out := e.solver.NewVar().Pos()
	e.lits[node] = out
	add := e.solver.Add
	if guard, guarded := e.guards[node]; guarded {
		add = func(clause ...logic.Lit) { e.solver.Add(append(clause, guard.Not())...) }
	}
	if isMultiplexer {
		condition := e.lits.Of(inputs[0])
		then := e.lits.Of(inputs[1])
		otherwise := e.lits.Of(inputs[2])
		add(condition.Not(), then, out)
		add(condition.Not(), then.Not(), out.Not())
		add(condition, otherwise, out)
		add(condition, otherwise.Not(), out.Not())
		return
	}
	long := []logic.Lit{out}
	for _, l := range inputs {
		add(out.Not(), e.lits.Of(l))
		long = append(long, e.lits.Of(l).Not())
	}
	if len(inputs) > 0 {
		add(long...)
	}
}

// sweep does SAT sweeping: it replaces a newly encoded node by an older node with the same
// simulation signature, if the solver quickly proves the two nodes equal. The total work for
// sweeping is limited to a fixed allowance plus a quarter of all the solver's work so far.
func (e *encoder) sweep(node logic.Node) {
	const (
		ticksPerPair = 20_000
		allowance    = 20_000_000
	)
	l := node.Pos().NotIf(e.signatures[node]&1 == 1)
	signature := e.signature(l)
	older, seen := e.firstWith[signature]
	if !seen {
		e.firstWith[signature] = l
		return
	}
	// Skip the equivalence proof if sweeping has used up its budget, or if the signature is zero. A
	// zero signature means that l was false under all 64 random assignments. Many wide AND gates
	// have this signature without being constant.
	if signature == 0 || e.sweepTicks > allowance+e.meter.Used()/4 {
		return
	}
	a := e.lits.Of(l)
	b := e.lits.Of(older)
	start := e.meter.Used()
	e.meter.Within(ticksPerPair, func() {
		if e.solver.Solve(a, b.Not()) == logic.False && e.solver.Solve(a.Not(), b) == logic.False {
			e.lits[node] = b.NotIf(l.Negative())
		}
	})
	e.sweepTicks += e.meter.Used() - start
}
