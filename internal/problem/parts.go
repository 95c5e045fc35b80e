package problem

import (
	"slices"
	"strconv"

	"qprep/qcir"
	"qprep/qdimacs"
)

// Parts are the pieces that a core is chosen from: the clauses, or a circuit's requirements. Requirements are the
// inputs of the output's conjunction, through nested conjunctions and through the conclusion of an implication.
type Parts struct {
	p *Problem
	// requirements has the parts of a circuit, each once.
	requirements []qdimacs.Lit
	// joints has the conjunctions and implications between the output and the requirements, each after those below.
	joints []joint
}

// joint is a gate, read in one sign as "if all premises hold, then all conjuncts do".
type joint struct {
	lit                 qdimacs.Lit
	gate                qcir.Gate
	premises, conjuncts []qdimacs.Lit
}

// Parts takes the problem apart.
func (p *Problem) Parts() *Parts {
	if !p.IsCircuit() {
		return &Parts{p: p}
	}
	p = p.AsGates()
	// conclusions has the gates that are a conjunction, or an implication that ends in one.
	parts := &Parts{p: p}
	conclusions := map[qdimacs.Lit]bool{}
	var joints []joint
	for _, g := range p.Gates {
		if g.Kind != qcir.And && g.Kind != qcir.Or {
			continue
		}
		conjunction := qdimacs.Lit(g.Output)
		conjuncts := g.Inputs
		if g.Kind == qcir.Or {
			conjunction = -conjunction
			conjuncts = negated(g.Inputs)
		}
		joints = append(joints, joint{lit: conjunction, gate: g, conjuncts: conjuncts})
		conclusions[conjunction] = conjunction > 0
		premises := slices.DeleteFunc(slices.Clone(conjuncts), func(l qdimacs.Lit) bool { return conclusions[-l] })
		if len(premises) == len(conjuncts)-1 {
			conclusion := -conjuncts[slices.IndexFunc(conjuncts, func(l qdimacs.Lit) bool { return conclusions[-l] })]
			joints = append(joints, joint{-conjunction, g, premises, []qdimacs.Lit{conclusion}})
			conclusions[-conjunction] = conjunction < 0
		}
	}
	reached := map[qdimacs.Lit]bool{p.Output: true}
	for _, j := range slices.Backward(joints) {
		if reached[j.lit] {
			parts.joints = append(parts.joints, j)
			for _, l := range j.conjuncts {
				reached[l] = true
			}
		}
	}
	slices.Reverse(parts.joints)
	if len(parts.joints) == 0 {
		parts.requirements = []qdimacs.Lit{p.Output}
	}
	for _, j := range parts.joints {
		for _, l := range j.conjuncts {
			if reached[l] {
				reached[l] = false
				parts.requirements = append(parts.requirements, l)
			}
		}
		reached[j.lit] = false
	}
	return parts
}

func negated(lits []qdimacs.Lit) []qdimacs.Lit {
	out := make([]qdimacs.Lit, len(lits))
	for i, l := range lits {
		out[i] = -l
	}
	return out
}

// Len returns the number of parts.
func (ps *Parts) Len() int { return len(ps.requirements) + ps.p.Matrix.Len() }

// Guarded returns the problem in which each part need hold only if its selector is true. The selectors are new
// outermost existentials. There is one more than parts, which nothing reads, so that their block is never empty.
func (ps *Parts) Guarded() (guarded *Problem, selectors []qdimacs.Var) {
	p := ps.p
	fresh := ps.p.Numbers()
	for range ps.Len() + 1 {
		selectors = append(selectors, fresh.Next())
	}
	prefix := append([]qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: selectors}}, p.Blocks()...)
	var m qdimacs.Matrix
	var longer []qdimacs.Lit
	for clause := range p.Matrix.All() {
		longer = append(append(longer[:0], clause...), -qdimacs.Lit(selectors[m.Len()]))
		m.Add(longer...)
	}
	guarded = p.WithClauses(m).WithPrefix(prefix)
	if p.IsCircuit() {
		image := map[qdimacs.Lit]qdimacs.Lit{}
		guarded.Gates = slices.Clip(p.Gates)
		for i, l := range ps.requirements {
			g := qcir.Gate{Output: fresh.Next(), Kind: qcir.Or, Inputs: []qdimacs.Lit{l, -qdimacs.Lit(selectors[i])}}
			guarded.Gates = append(guarded.Gates, g)
			image[l] = qdimacs.Lit(g.Output)
		}
		ps.rejoin(guarded, image, func(joint) qcir.Gate { return qcir.Gate{Output: fresh.Next()} })
	}
	return guarded, selectors
}

// rejoin builds the joints anew in another circuit, over the images of the requirements, and sets its output. A
// requirement without an image is left out. blank gives each new gate its number and name.
func (ps *Parts) rejoin(to *Problem, image map[qdimacs.Lit]qdimacs.Lit, blank func(joint) qcir.Gate) {
	for _, j := range ps.joints {
		g := blank(j)
		for _, l := range j.conjuncts {
			if image[l] != 0 {
				g.Inputs = append(g.Inputs, image[l])
			}
		}
		g.Kind = qcir.And
		if len(j.premises) > 0 && len(g.Inputs) > 0 {
			g.Kind, g.Inputs = qcir.Or, append(negated(j.premises), g.Inputs...)
		}
		if len(g.Inputs) > 0 || j.lit == ps.p.Output {
			to.Gates = append(to.Gates, g)
			image[j.lit] = qdimacs.Lit(g.Output)
		}
	}
	to.Output = image[ps.p.Output]
}

// Only returns the problem with just the parts at these places, which are ascending.
// The gates among the assumed literals stay, with their original definitions.
func (ps *Parts) Only(places []int, assumed ...qdimacs.Lit) *Problem {
	p := ps.p
	var m qdimacs.Matrix
	place := 0
	for clause := range p.Matrix.All() {
		if m.Len() < len(places) && places[m.Len()] == place {
			m.Add(clause...)
		}
		place++
	}
	out := p.WithClauses(m).WithPrefix(p.Blocks())
	if !p.IsCircuit() {
		return out
	}
	image := map[qdimacs.Lit]qdimacs.Lit{}
	read := map[qdimacs.Var]bool{}
	fresh := p.Numbers()
	for _, i := range places {
		l := ps.requirements[i]
		image[l] = l
		read[l.Var()] = true
	}
	for _, j := range ps.joints {
		for _, l := range j.premises {
			read[l.Var()] = true
		}
	}
	roots := map[qdimacs.Var]bool{}
	for _, l := range assumed {
		read[l.Var()] = true
		roots[l.Var()] = true
	}
	out.Gates = cone(p.Gates, read)
	ps.rejoin(out, image, func(j joint) qcir.Gate {
		if read[j.gate.Output] {
			return qcir.Gate{Output: fresh.Next()}
		}
		read[j.gate.Output] = true
		return qcir.Gate{Output: j.gate.Output, Name: j.gate.Name}
	})
	if out.Output == 0 {
		truth := qcir.Gate{Output: fresh.Next(), Kind: qcir.And}
		out.Gates = append(out.Gates, truth)
		out.Output = qdimacs.Lit(truth.Output)
	}
	roots[out.Output.Var()] = true
	out.Gates = cone(out.Gates, roots)
	return out
}

// cone returns the gates that are read, directly or through others, and adds all their inputs to read.
func cone(gates []qcir.Gate, read map[qdimacs.Var]bool) (kept []qcir.Gate) {
	for _, g := range slices.Backward(gates) {
		if read[g.Output] {
			kept = append(kept, g)
			for _, l := range g.Inputs {
				read[l.Var()] = true
			}
		}
	}
	slices.Reverse(kept)
	return kept
}

// Falsified returns the parts that a play makes fail: a clause by its number from 1, a requirement by its name. A
// requirement under a false premise does not fail. The play has the true variables, and gets the true gates.
func (ps *Parts) Falsified(play map[qdimacs.Var]bool) (failing []string) {
	holds := func(l qdimacs.Lit) bool { return play[l.Var()] == (l > 0) }
	number := 0
	for clause := range ps.p.Matrix.All() {
		number++
		if !slices.ContainsFunc(clause, holds) {
			failing = append(failing, strconv.Itoa(number))
		}
	}
	for _, g := range ps.p.Gates {
		ones := len(slices.DeleteFunc(negated(g.Inputs), holds))
		switch g.Kind {
		case qcir.Or:
			play[g.Output] = ones > 0
		case qcir.Xor:
			play[g.Output] = ones%2 == 1
		case qcir.Ite:
			play[g.Output] = holds(g.Inputs[0]) && holds(g.Inputs[1]) || holds(-g.Inputs[0]) && holds(g.Inputs[2])
		default:
			play[g.Output] = ones == len(g.Inputs)
		}
	}
	demanded := map[qdimacs.Lit]bool{ps.p.Output: true}
	names := ps.p.AllNames()
	for _, j := range slices.Backward(ps.joints) {
		for _, l := range j.conjuncts {
			demanded[l] = demanded[l] || demanded[j.lit] && !holds(j.lit)
		}
	}
	for _, l := range ps.requirements {
		if demanded[l] && !holds(l) {
			failing = append(failing, Spell(l, names))
		}
	}
	return failing
}
