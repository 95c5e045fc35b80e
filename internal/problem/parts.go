package problem

import (
	"slices"
	"strconv"

	"qprep/qcir"
	"qprep/qdimacs"
)

// Parts is a problem split into the parts that an unsatisfiable core can keep or drop. The parts of
// a CNF are its clauses. The parts of a circuit are the conjuncts of its output, and are called
// requirements. Nested conjunctions are split too, and so is the conclusion of an implication. For
// example, the output a ∧ (p → b ∧ c) has the requirements a, b and c.
type Parts struct {
	p *Problem
	// requirements lists the conjuncts of a circuit's output from which a core is chosen, without
	// repetitions.
	requirements []qdimacs.Lit
	// connectives lists the conjunctions and implications that lie between the circuit's output and
	// the literals in `requirements`. The order is topological, with inputs first.
	connectives []connective
}

// connective is a literal of an "and" or "or" gate, read as "if all premises hold, then all
// conjuncts hold". A conjunction has no premises, and an implication has one conjunct.
type connective struct {
	lit                 qdimacs.Lit
	gate                qcir.Gate
	premises, conjuncts []qdimacs.Lit
}

// Parts splits the problem into the pieces from which a core is chosen: its clauses, or the
// conjuncts of a circuit's output.
func (p *Problem) Parts() *Parts {
	if !p.IsCircuit() {
		return &Parts{p: p}
	}
	p = p.AsGates()
	ps := &Parts{p: p}
	reached := map[qdimacs.Lit]bool{p.Output: true}
	for _, c := range slices.Backward(connectivesOf(p.Gates)) {
		if reached[c.lit] {
			ps.connectives = append(ps.connectives, c)
			for _, l := range c.conjuncts {
				reached[l] = true
			}
		}
	}
	slices.Reverse(ps.connectives)
	if len(ps.connectives) == 0 {
		ps.requirements = []qdimacs.Lit{p.Output}
	}
	// Each conjunct is added to ps.requirements once. A conjunct that is itself a conjunction or an
	// implication is skipped, because it is split further.
	skip := map[qdimacs.Lit]bool{}
	for _, c := range ps.connectives {
		for _, l := range c.conjuncts {
			if !skip[l] {
				skip[l] = true
				ps.requirements = append(ps.requirements, l)
			}
		}
		skip[c.lit] = true
	}
	return ps
}

// connectivesOf returns the gate literals that can be read as conjunctions or as implications, in
// the order of the gates.
//
// An AND gate and a negated OR gate are conjunctions. An OR gate and a negated AND gate are
// disjunctions. A disjunction ¬p ∨ ¬q ∨ c is read as the implication p ∧ q → c if c is the only
// disjunct that qualifies as a conclusion. A disjunct qualifies if it is an unnegated AND gate, or
// an unnegated OR gate that is itself read as an implication.
func connectivesOf(gates []qcir.Gate) (connectives []connective) {
	isConclusion := map[qdimacs.Lit]bool{}
	for _, g := range gates {
		conjunction := connective{lit: qdimacs.Lit(g.Output), gate: g, conjuncts: g.Inputs}
		switch g.Kind {
		case qcir.And:
			isConclusion[conjunction.lit] = true
		case qcir.Or:
			conjunction.lit = -conjunction.lit
			conjunction.conjuncts = negated(g.Inputs)
		default:
			continue
		}
		connectives = append(connectives, conjunction)
		implication := connective{lit: -conjunction.lit, gate: g}
		for _, l := range conjunction.conjuncts {
			if isConclusion[-l] {
				implication.conjuncts = append(implication.conjuncts, -l)
			} else {
				implication.premises = append(implication.premises, l)
			}
		}
		if len(implication.conjuncts) == 1 {
			connectives = append(connectives, implication)
			isConclusion[implication.lit] = g.Kind == qcir.Or
		}
	}
	return connectives
}

// Len returns the number of clauses or conjuncts into which the problem was split.
func (ps *Parts) Len() int { return len(ps.requirements) + ps.p.Matrix.Len() }

// Guarded returns a copy of the problem in which each clause or conjunct C is replaced by s → C,
// for a new selector variable s. The selectors are outermost existentials. One extra selector is
// unused, and ensures that the block of selectors is never empty.
func (ps *Parts) Guarded() (guarded *Problem, selectors []qdimacs.Var) {
	p := ps.p
	fresh := p.Numbers()
	for range ps.Len() + 1 {
		selectors = append(selectors, fresh.Next())
	}
	var m qdimacs.Matrix
	var longer []qdimacs.Lit
	for clause := range p.Matrix.All() {
		longer = append(longer[:0], clause...)
		longer = append(longer, -qdimacs.Lit(selectors[m.Len()]))
		m.Add(longer...)
	}
	prefix := append([]qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: selectors}}, p.Blocks()...)
	guarded = p.WithClauses(m).WithPrefix(prefix)
	if !p.IsCircuit() {
		return guarded, selectors
	}
	guarded.Gates = slices.Clip(p.Gates)
	image := map[qdimacs.Lit]qdimacs.Lit{}
	for i, l := range ps.requirements {
		inputs := []qdimacs.Lit{l, -qdimacs.Lit(selectors[i])}
		g := qcir.Gate{Output: fresh.Next(), Kind: qcir.Or, Inputs: inputs}
		guarded.Gates = append(guarded.Gates, g)
		image[l] = qdimacs.Lit(g.Output)
	}
	ps.rebuild(guarded, image, func(connective) qcir.Gate { return qcir.Gate{Output: fresh.Next()} })
	return guarded, selectors
}

// rebuild copies the conjunctions and implications in ps.connectives into `to`, and sets to.Output.
// In the copies, each requirement r is replaced by image[r], or is dropped if `image` has no entry
// for r. The callback newGate chooses the number and the name of each copied gate.
func (ps *Parts) rebuild(
	to *Problem, image map[qdimacs.Lit]qdimacs.Lit, newGate func(connective) qcir.Gate,
) {
	for _, c := range ps.connectives {
		g := newGate(c)
		g.Kind = qcir.And
		for _, l := range c.conjuncts {
			if image[l] != 0 {
				g.Inputs = append(g.Inputs, image[l])
			}
		}
		if len(c.premises) > 0 && len(g.Inputs) > 0 {
			g.Kind = qcir.Or
			g.Inputs = append(negated(c.premises), g.Inputs...)
		}
		if len(g.Inputs) > 0 || c.lit == ps.p.Output {
			to.Gates = append(to.Gates, g)
			image[c.lit] = qdimacs.Lit(g.Output)
		}
	}
	to.Output = image[ps.p.Output]
}

// Only returns a problem that has just the parts (clauses, or conjuncts of the output) with the
// given indices. The indices must be ascending. If an assumed literal belongs to a gate, that gate
// stays in the problem with its original definition.
func (ps *Parts) Only(indices []int, assumed ...qdimacs.Lit) *Problem {
	p := ps.p
	var m qdimacs.Matrix
	index := 0
	for clause := range p.Matrix.All() {
		if m.Len() < len(indices) && indices[m.Len()] == index {
			m.Add(clause...)
		}
		index++
	}
	out := p.WithClauses(m).WithPrefix(p.Blocks())
	if p.IsCircuit() {
		ps.keepRequirements(out, indices, assumed)
	}
	return out
}

// keepRequirements implements Parts.Only for a circuit. It sets out.Gates and out.Output to a
// circuit that keeps only the conjuncts ps.requirements[i] for i in `indices`.
func (ps *Parts) keepRequirements(out *Problem, indices []int, assumed []qdimacs.Lit) {
	image := map[qdimacs.Lit]qdimacs.Lit{}
	var roots []qdimacs.Lit
	for _, i := range indices {
		l := ps.requirements[i]
		image[l] = l
		roots = append(roots, l)
	}
	for _, c := range ps.connectives {
		roots = append(roots, c.premises...)
	}
	var inUse map[qdimacs.Var]bool
	out.Gates, inUse = cone(ps.p.Gates, append(roots, assumed...))
	fresh := ps.p.Numbers()
	// Each conjunction or implication is copied without its dropped conjuncts. The copy takes the
	// number and name of the original gate, unless that number is already in use in the new
	// circuit. In that case the copy gets a fresh number.
	ps.rebuild(out, image, func(c connective) qcir.Gate {
		if inUse[c.gate.Output] {
			return qcir.Gate{Output: fresh.Next()}
		}
		inUse[c.gate.Output] = true
		return qcir.Gate{Output: c.gate.Output, Name: c.gate.Name}
	})
	if out.Output == 0 {
		truth := qcir.Gate{Output: fresh.Next(), Kind: qcir.And}
		out.Gates = append(out.Gates, truth)
		out.Output = qdimacs.Lit(truth.Output)
	}
	out.Gates, _ = cone(out.Gates, append([]qdimacs.Lit{out.Output}, assumed...))
}

// cone returns the gates that the roots depend on, and the set of all gates and variables that the
// roots depend on.
func cone(gates []qcir.Gate, roots []qdimacs.Lit) (kept []qcir.Gate, inCone map[qdimacs.Var]bool) {
	inCone = map[qdimacs.Var]bool{}
	for _, l := range roots {
		inCone[l.Var()] = true
	}
	for _, g := range slices.Backward(gates) {
		if inCone[g.Output] {
			kept = append(kept, g)
			for _, l := range g.Inputs {
				inCone[l.Var()] = true
			}
		}
	}
	slices.Reverse(kept)
	return kept, inCone
}

// Falsified returns the names of the parts (clauses, or conjuncts of the output) that are false
// under `play`, an assignment of all variables. The name of a clause is its position, counted from
// 1. A conjunct in the conclusion of an implication is left out if the premise is false. Falsified
// adds the values of the gates to `play`.
func (ps *Parts) Falsified(play map[qdimacs.Var]bool) (failing []string) {
	holds := func(l qdimacs.Lit) bool { return play[l.Var()] == (l > 0) }
	position := 0
	for clause := range ps.p.Matrix.All() {
		position++
		if !slices.ContainsFunc(clause, holds) {
			failing = append(failing, strconv.Itoa(position))
		}
	}
	for _, g := range ps.p.Gates {
		play[g.Output] = Evaluate(g, holds)
	}
	// toBlame is the set of literals that can be a reason why the output is false. It starts with
	// the output. Whenever a conjunction or implication in the set is false, its conjuncts or its
	// conclusion join the set.
	toBlame := map[qdimacs.Lit]bool{ps.p.Output: true}
	for _, c := range slices.Backward(ps.connectives) {
		if toBlame[c.lit] && !holds(c.lit) {
			for _, l := range c.conjuncts {
				toBlame[l] = true
			}
		}
	}
	names := ps.p.AllNames()
	for _, l := range ps.requirements {
		if toBlame[l] && !holds(l) {
			failing = append(failing, Spell(l, names))
		}
	}
	return failing
}

// Evaluate returns the value of a gate, given the values of its inputs. A quantifier gate simply
// gets the value of its input, because the caller's assignment also covers the variables that the
// gate binds.
func Evaluate(g qcir.Gate, holds func(qdimacs.Lit) bool) bool {
	trueInputs := 0
	for _, l := range g.Inputs {
		if holds(l) {
			trueInputs++
		}
	}
	switch g.Kind {
	case qcir.Or:
		return trueInputs > 0
	case qcir.Xor:
		return trueInputs%2 == 1
	case qcir.Ite:
		if holds(g.Inputs[0]) {
			return holds(g.Inputs[1])
		}
		return holds(g.Inputs[2])
	default:
		return trueInputs == len(g.Inputs)
	}
}
