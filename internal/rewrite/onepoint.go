package rewrite

import (
	"slices"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// OnePoint applies the one-point rule for both quantifiers:
//
//	∃x (x = t ∧ φ) = φ[t/x]      ∀x (x ≠ t ∨ φ) = φ[t/x]
//
// The term t must not read x or a variable inner to x. The conjunction or disjunction may lie anywhere
// in the circuit, if the output reads it in one polarity and reads x only through it.
//
// OnePoint substitutes t for x in φ, but keeps the equation. That preserves the function of the output,
// so answers and certificates need no reconstruction. Then x occurs only in the equation, where the
// techniques on clauses remove it: an existential x is eliminated, and a universal x is blocked.
//
// The cost is nearly linear. The technique does not apply to a DQBF.
func OnePoint(r *Rewriter) {
	if r.Narrow != nil {
		return
	}
	p := &onePoint{Rewriter: r, points: map[circuit.Node]equation{}, keeps: map[circuit.Node]circuit.Node{}}
	for n, polarity := range r.Polarities() {
		if polarity == circuit.Positive || polarity == circuit.Negative {
			p.findPoints(circuit.Node(n), polarity)
		}
	}
	if len(p.points) == 0 {
		return
	}
	if order, finished := p.order(); finished && len(p.points) > 0 {
		p.substitute(order)
	}
}

// equation represents left = right. The circuit expresses this equation by requiring two gates to
// be false: left ∧ ¬right, and ¬left ∧ right.
type equation struct {
	left, right circuit.Lit
	gates       [2]circuit.Node
}

type onePoint struct {
	*Rewriter
	// points maps each variable x that is to be replaced by a term t to the equation x = t. The
	// variable is always the equation's left side.
	points map[circuit.Node]equation
	// keeps maps each of the two gates that encode an equation x = t to the variable x. These gates
	// keep reading x when t is substituted for x in the rest of the circuit.
	keeps map[circuit.Node]circuit.Node
	// dominators[n] is the immediate dominator of the node n, and readers[n] is the fanout of n.
	// Both slices are nil until the first equation x = t is found in the circuit.
	dominators []circuit.Node
	readers    []int32
}

// findPoints looks for equations x = t among the inputs of the conjunction n, and records each x
// that may be replaced by t. The variable x must be existential if the conjunction has positive
// polarity, and universal if it has negative polarity.
func (p *onePoint) findPoints(n circuit.Node, polarity circuit.Polarity) {
	for _, e := range p.equations(n) {
		// The equation is tried in both directions, so that either side can be the variable that is
		// replaced. If both sides qualify, the right side is replaced.
		for _, sides := range [...][2]circuit.Lit{{e.right, e.left}, {e.left, e.right}} {
			x := sides[0].Node()
			level := p.Level(x.Pos())
			isOwners := p.IsVariable(x) && level.Universal() == (polarity == circuit.Negative)
			if !isOwners || p.Level(sides[1]) > level || !p.mayReplace(x, n, e) {
				continue
			}
			term := sides[1].NotIf(sides[0].Negative())
			p.points[x] = equation{left: x.Pos(), right: term, gates: e.gates}
			p.keeps[e.gates[0]] = x
			p.keeps[e.gates[1]] = x
			break
		}
	}
}

// mayReplace reports whether the one-point rule may use the equation e, of the form x = t, to
// replace the variable x by t. `conjunction` is the AND gate that has the equation among its
// inputs.
func (p *onePoint) mayReplace(x, conjunction circuit.Node, e equation) bool {
	_, hasPoint := p.points[x]
	_, isUsed := p.keeps[e.gates[0]]
	if hasPoint || isUsed || p.Frozen[p.Number(x)] {
		return false
	}
	if p.dominators == nil {
		p.dominators = dominators(p.Circuit, p.Meter)
		p.readers = p.Fanouts()
	}
	const readersInEquation = 2
	return p.dominators[x] == conjunction && p.readers[x] > readersInEquation
}

// equations returns the equations a = b that the inputs of the AND gate n assert. An equation takes
// one of two forms. It is a single input that is an XOR or a negated XOR, or it is the pair of
// inputs ¬(a ∧ ¬b) and ¬(¬a ∧ b).
func (p *onePoint) equations(n circuit.Node) (equations []equation) {
	falseGates := map[[2]circuit.Lit]circuit.Node{}
	for _, l := range p.Inputs(n) {
		inputs := p.Inputs(l.Node())
		if len(inputs) != 2 {
			continue
		}
		if a, b, isParity := p.Parity(l.Node()); isParity {
			gates := [2]circuit.Node{inputs[0].Node(), inputs[1].Node()}
			equations = append(equations, equation{left: a, right: b.NotIf(!l.Negative()), gates: gates})
			continue
		}
		if !l.Negative() || !p.IsVariable(inputs[0].Node()) && !p.IsVariable(inputs[1].Node()) {
			continue
		}
		if other, found := falseGates[[2]circuit.Lit{inputs[0].Not(), inputs[1].Not()}]; found {
			gates := [2]circuit.Node{other, l.Node()}
			equations = append(equations, equation{left: inputs[0], right: inputs[1].Not(), gates: gates})
			continue
		}
		falseGates[[2]circuit.Lit(inputs)] = l.Node()
	}
	return equations
}

// dominators returns the immediate dominator of each node that the output reads. The immediate
// dominator is the nearest gate that lies on every path from the node to the output. If the meter
// runs out, all entries are zero.
func dominators(c circuit.Circuit, meter *work.Meter) []circuit.Node {
	nearest := make([]circuit.Node, c.Len())
	top := c.Output.Node()
	nearest[top] = top
	for n := top; n > 0; n-- {
		if nearest[n] == 0 {
			continue
		}
		for _, l := range c.Inputs(n) {
			if meter.Spent() {
				return make([]circuit.Node, c.Len())
			}
			common := n
			// This loop finds the nearest common dominator of the nodes `other` and `common`. Every
			// node has a smaller number than its dominator. So the loop replaces the smaller of the
			// two nodes by its immediate dominator, until both nodes are equal.
			for other := nearest[l.Node()]; other != 0 && other != common; {
				meter.Add(1)
				if other < common {
					other = nearest[other]
				} else {
					common = nearest[common]
				}
			}
			nearest[l.Node()] = common
		}
	}
	return nearest
}

// order returns all nodes in topological order. Each gate comes after its inputs. If a variable x
// is to be replaced by a term t, then x comes after t. A replacement that would create a cycle is
// cancelled. `finished` is false if the meter runs out.
func (p *onePoint) order() (order []circuit.Node, finished bool) {
	const unseen, onPath, done = 0, 1, 2
	type frame struct {
		node circuit.Node
		// below lists the unvisited literals that must precede this node in the topological order.
		below []circuit.Lit
	}
	states := make([]uint8, p.Len())
	var path []frame
	enter := func(n circuit.Node) {
		states[n] = onPath
		below := p.Inputs(n)
		if e, isReplaced := p.points[n]; isReplaced {
			below = []circuit.Lit{e.right}
		}
		path = append(path, frame{node: n, below: below})
	}
	states[0] = done
	for root := range p.Nodes() {
		if states[root] == unseen {
			enter(root)
		}
		for len(path) > 0 {
			p.Meter.Add(1)
			if p.Meter.Spent() {
				return nil, false
			}
			top := &path[len(path)-1]
			if len(top.below) == 0 {
				states[top.node] = done
				order = append(order, top.node)
				path = path[:len(path)-1]
				continue
			}
			next := top.below[0].Node()
			top.below = top.below[1:]
			switch states[next] {
			case unseen:
				enter(next)
			case onPath:
				// The depth-first search has found a cycle. The gates alone have no cycles, so the
				// cycle passes through a variable that is to be replaced by a term. The replacement
				// of the last such variable on the path is cancelled.
				for p.IsGate(path[len(path)-1].node) {
					states[path[len(path)-1].node] = unseen
					path = path[:len(path)-1]
				}
				delete(p.points, path[len(path)-1].node)
				path[len(path)-1].below = nil
			}
		}
	}
	return order, true
}

// substitute rebuilds the circuit with t in place of x, for each equation x = t in p.points.
// `order` must list the nodes in topological order.
func (p *onePoint) substitute(order []circuit.Node) {
	next := circuit.Numbered{Circuit: circuit.Circuit{Graph: circuit.NewGraphLike(p.Graph)}}
	copies := make(circuit.Image, p.Len())
	for n := range p.Nodes() {
		if p.IsVariable(n) {
			copies[n] = next.NewVariable(p.Number(n), p.Level(n.Pos()))
		}
	}
	image := slices.Clone(copies)
	var inputs []circuit.Lit
	for _, n := range order {
		if e, isReplaced := p.points[n]; isReplaced {
			image[n] = image.Of(e.right)
		}
		if !p.IsGate(n) {
			continue
		}
		inputs = image.Append(inputs[:0], p.Inputs(n))
		if x, isEquation := p.keeps[n]; isEquation {
			for i, l := range p.Inputs(n) {
				if l.Node() == x {
					inputs[i] = copies.Of(l)
				}
			}
		}
		image[n] = next.Gate(inputs)
	}
	p.Tally.VariablesRemoved += int64(len(p.points))
	next.Output = image.Of(p.Output)
	p.Numbered = next
}
