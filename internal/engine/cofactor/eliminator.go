// Package cofactor eliminates quantifiers from a circuit, from the innermost block outward.
//
// Idea. For a variable x of the innermost block, ∃x f = f[0/x] ∨ f[1/x] and ∀x f = f[0/x] ∧ f[1/x].
// The two cofactors share all gates that do not read x. The variable with the fewest readers goes
// first, its quantifier is pushed inward (miniscoping), and a variable that the circuit defines is
// replaced by its definition. Rewriting and SAT sweeping merge the copies again.
//
// Example. In ∃k ∀u ∃y. (y = k ⊕ u) ∧ (y ∨ u), the definition k ⊕ u replaces y. The cofactors of
// (k ⊕ u) ∨ u by u are k and true. That leaves k, which is the set of winning first moves.
//
// Soundness. Each step keeps the truth value under every assignment of the outer variables. The
// cofactor f[1/x] is a Skolem function for an existential x, and ¬f[1/x] is a Herbrand function for a
// universal x. Neither reads an inner variable, because those have been eliminated before.
//
// Cost. Each variable can double the circuit. So the caller limits the circuit's size.
//
// When. The engine gets a small share of the work, and gives up at a limit on the size. The
// command "qprep eliminate" raises the limit step by step. It also falls back on enumerating cofactors
// (enumerate.go) and on substituting a best strategy (best.go).
//
// See Pigorsch and Scholl, "Exploiting Structure in an AIG Based QBF Solver" (DATE 2009).
package cofactor

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/rewrite"
	"qprep/qdimacs"
)

// eliminator holds a circuit from which quantified variables are eliminated step by step. The
// circuit is valid whenever the meter stops the work, so a later call can resume the elimination.
type eliminator struct {
	// Circuit is structurally hashed. Its variables are the nodes from 1 to `variables`. Each
	// variable keeps its node throughout the elimination.
	circuit.Circuit
	variables int
	meter     *work.Meter
	// numbers maps each variable's node to the variable number that package rewrite needs. The
	// number equals the node's index.
	numbers []qdimacs.Var
	// free marks the variables that are not quantified.
	free map[qdimacs.Var]bool
	// sweptSize is the smallest size that the circuit has had since the latest SAT sweep. It is
	// zero before the first sweep.
	sweptSize int
	// steps counts the eliminated variables.
	steps int
	strategy
}

// newEliminator returns an eliminator for a copy of c, and a map from each variable of c to its
// copy. In the copy, the free variables come first, in the order of `free`. No other variable has
// level 0.
func newEliminator(c circuit.Circuit, free []circuit.Node, meter *work.Meter) (*eliminator, circuit.Image) {
	e := &eliminator{meter: meter, free: map[qdimacs.Var]bool{}}
	b := builder{Graph: circuit.NewGraphLike(c.Graph), meter: meter}
	copies := make(circuit.Image, c.Len())
	for _, n := range free {
		copies[n] = b.Variable(0)
		e.free[qdimacs.Var(copies[n].Node())] = true
	}
	for n := range c.Nodes() {
		if c.IsVariable(n) && copies[n] == circuit.False {
			copies[n] = b.Variable(c.Level(n.Pos()) + 2)
		}
	}
	e.variables = b.Len() - 1
	for number := range qdimacs.Var(b.Len()) {
		e.numbers = append(e.numbers, number)
	}
	image := c.Copy(
		func(n circuit.Node) circuit.Lit { return copies[n] },
		func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return b.and(inputs...) })
	e.Circuit = circuit.Circuit{Graph: b.Graph, Output: image.Of(c.Output)}
	e.values = make([]bool, e.variables+1)
	return e, copies
}

// size returns the total number of inputs of all gates. It also counts gates that the output no
// longer reads, but there are few such gates directly after a call of simplify.
func (e *eliminator) size() int { return e.Edges() }

// firstLimit returns the initial limit on the circuit's size: a multiple of the present size, plus
// a constant.
func (e *eliminator) firstLimit() int {
	return tuning.CofactorMaxGrowth*e.size() + tuning.CofactorAnySize
}

// bytes estimates the memory in use.
func (e *eliminator) bytes() int64 { return bytesOf(e.Graph) + e.strategy.bytes() }

func bytesOf(g *circuit.Graph) int64 { return tuning.CofactorBytes * int64(g.Len()+g.Edges()) }

// block describes the quantifier block that is eliminated next, which is the circuit's innermost
// block.
type block struct {
	variables []circuit.Node
	universal bool
	// level is the outermost level of the variables.
	level logic.Level
	// isLast is true if this block is the only block whose variables the circuit still reads.
	isLast bool
}

// innermost returns the innermost quantifier block on which the circuit's output depends. Free
// variables are left out of the block.
func (e *eliminator) innermost() block {
	blocks := e.Blocks()
	e.meter.Add(e.Len())
	last := len(blocks) - 1
	b := block{universal: last%2 == 1, isLast: last == 0 || last == 1 && len(blocks[0]) == 0}
	for _, x := range slices.Backward(blocks[last]) {
		if !e.free[qdimacs.Var(x)] {
			b.variables = append(b.variables, x)
			b.level = e.Level(x.Pos())
		}
	}
	return b
}

// cofactor eliminates variables of the innermost block, starting with the smallest fanout cone. It
// stops when the circuit has grown enough to need simplification. It eliminates no variable that
// could take the circuit's size beyond `limit`. It reports whether it has made progress.
func (e *eliminator) cofactor(b block, limit int) bool {
	if e.splitCases(b, limit) {
		e.simplify()
		return true
	}
	q := quantifier{matrix: newMatrix(e.Graph, e.Output.NotIf(b.universal), e.meter)}
	variables := newOrder(q.matrix, b.variables, e.variables)
	e.startGraph(e.Graph, e.variables)
	steps := e.steps
	maxLive := grown(q.size)
	maxTotal := tuning.CofactorGarbage * maxLive
	for !q.isFalse() && q.size <= maxLive && e.Edges() <= maxTotal && !e.meter.Spent() {
		x, cost := variables.cheapest()
		if x == 0 || q.size+cost > limit {
			break
		}
		q.findCone(x, math.MaxInt)
		e.define(x, q.eliminate(x))
		e.steps++
	}
	e.Output = q.goal().NotIf(b.universal)
	if e.steps == steps && !q.isFalse() {
		return false
	}
	e.simplify()
	return true
}

// grown returns the size at which a circuit that started with the given size has grown enough to be
// simplified again.
func grown(size int) int { return size + size*tuning.CofactorGrowthPercent/100 + tuning.CofactorSlack }

// simplify removes the gates that the output does not read, and applies local rewriting to the
// other gates. It also runs SAT sweeping if the circuit has grown much since the last sweep.
func (e *eliminator) simplify() {
	e.rebuild()
	e.rewrite(rewrite.Unit, rewrite.Pure, rewrite.Constants, rewrite.Flatten, rewrite.TwoLevel)
	e.sweptSize = min(e.sweptSize, e.size())
	if e.size() > grown(e.sweptSize) {
		e.sweep()
	}
}

// sweep merges the equivalent gates that it can find with work in proportion to the circuit's size.
func (e *eliminator) sweep() {
	budget := work.Ticks((e.size() + tuning.CofactorSlack) * tuning.CofactorSweepTicks)
	e.meter.Within(budget, func() { e.rewrite(rewrite.Sweep) })
	e.rewrite(rewrite.Flatten, rewrite.TwoLevel)
	e.sweptSize = e.size()
}

// rewrite applies techniques of package rewrite, and records the values that they assign.
func (e *eliminator) rewrite(techniques ...func(*rewrite.Rewriter)) {
	r := &rewrite.Rewriter{
		Numbered: circuit.Numbered{Circuit: e.Circuit, Numbers: e.numbers},
		Meter:    e.meter,
		Tally:    &formula.Tally{},
		Frozen:   e.free,
	}
	for _, technique := range techniques {
		e.meter.Add(r.Len() + r.Edges())
		technique(r)
	}
	e.Circuit = r.Circuit
	for _, fixed := range r.Fixed {
		x := circuit.Node(fixed.Lit.Var())
		e.values[x] = fixed.Lit > 0
		// Rewriting replaces a free variable by a constant only if the output implies that value.
		// For example, x ∧ f becomes f[1/x]. The circuit must stay equivalent over its free
		// variables, so the literal x is conjoined to the output again.
		if e.free[fixed.Lit.Var()] {
			e.Output = e.And(e.Output, x.Pos().NotIf(fixed.Lit < 0))
		}
	}
	e.rebuild()
}

// rebuild copies the live gates into a new hashed graph. If the output is a conjunction, each
// conjunct is replaced by true within the other conjuncts. A disjunction is treated dually.
func (e *eliminator) rebuild() {
	goal := e.Output.Node().Pos()
	conjuncts, passed := e.Conjuncts(goal)
	isConjunct := make([]bool, 2*e.Len())
	for _, l := range conjuncts {
		isConjunct[l] = true
	}
	isPassed := make([]bool, e.Len())
	for _, n := range passed {
		isPassed[n] = true
	}
	b := builder{Graph: circuit.NewGraph(), meter: e.meter}
	e.meter.Add(e.Len())
	image := e.Copy(
		func(n circuit.Node) circuit.Lit { return b.Variable(e.Level(n.Pos())) },
		func(n circuit.Node, inputs []circuit.Lit) circuit.Lit {
			if isPassed[n] {
				return circuit.True
			}
			for i, l := range e.Inputs(n) {
				if isConjunct[l] || isConjunct[l.Not()] {
					inputs[i] = circuit.Constant(isConjunct[l])
				}
			}
			return b.and(inputs...)
		})
	output := b.and(image.Append(nil, conjuncts)...).NotIf(e.Output.Negative())
	e.Circuit = circuit.Circuit{Graph: b.Graph, Output: output}
}
