package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula/proof"
	"qprep/internal/sat"
	"qprep/internal/sat/resolution"
)

// inference is a node of the SAT solver's derivation. It is either a group of original clauses, or
// a lemma that follows from its premises by unit propagation.
type inference struct {
	given bool
	lemma []logic.Lit
	// premises lists the earlier proof steps that this step depends on. If this step is written to
	// the proof, they must be written too.
	premises []sat.Part
	// lastUse is the index of the last needed proof step (inference) that has this step as a
	// premise. It is zero if the proof does not need this step. It is set by `trim`.
	lastUse sat.Part
}

// prover is a SAT solver that records how its results follow from the original clauses.
type prover struct {
	solver      *sat.Solver
	antecedents *sat.Antecedents
	// inferences lists the proof steps. A step's index is also the label, a sat.Part, under which
	// the SAT solver records the step's clauses. Step 0 stands for the assumptions, which need no
	// proof line.
	inferences []inference
	// inferenceOf maps a learnt clause of the SAT solver to the index of the proof step (inference)
	// that derives the clause.
	inferenceOf map[resolution.ID]sat.Part
	// definitions gives, for each variable, the index of the proof step (inference) that holds the
	// variable's defining clauses. The slice may be empty if the prover is only asked to derive the
	// empty clause.
	definitions []sat.Part
	// refuted is true if the last inference is the empty clause.
	refuted bool
}

func newProver(vars int, meter *work.Meter, maxBytes int64) *prover {
	p := &prover{
		solver:      sat.New(meter),
		inferences:  []inference{{given: true}},
		inferenceOf: map[resolution.ID]sat.Part{},
	}
	p.antecedents = p.solver.KeepAntecedents()
	p.solver.MaxBytes = maxBytes
	p.antecedents.Spelled = true
	p.antecedents.AssumedIn = func(logic.Lit) sat.Part { return 0 }
	for range vars {
		p.solver.NewVar()
	}
	return p
}

// begin appends a proof step (inference) and returns its index. Clauses that are added to the SAT
// solver from now on are recorded as coming from this step.
func (p *prover) begin(i inference) sat.Part {
	p.antecedents.Part = sat.Part(len(p.inferences))
	p.inferences = append(p.inferences, i)
	return p.antecedents.Part
}

func (p *prover) lastInference() sat.Part { return sat.Part(len(p.inferences) - 1) }

// refute tries to show that a cube contradicts the clauses, and reports whether it succeeded. On
// success it adds a lemma, which is the negation of the cube or of a subset of the cube. For the
// empty cube, the lemma is the empty clause.
func (p *prover) refute(cube []logic.Lit) bool { return p.refuteUnder(nil, cube) }

// refuteUnder is like `refute`, but the SAT solver assumes the literals in `facts` as well as the
// cube. The resulting lemma does not mention the facts. This is sound only if each fact is implied
// by the clauses that define its variable, and unit propagation must be able to show that.
func (p *prover) refuteUnder(facts, cube []logic.Lit) bool {
	if p.refuted || p.solver.Solve(slices.Concat(facts, cube)...) != logic.False {
		return false
	}
	last := inference{premises: p.derive(p.antecedents.Refutation)}
	var negatedFacts []logic.Lit
	for _, l := range p.solver.Core() {
		last.premises = append(last.premises, p.definitions[l.Var()])
		if slices.Contains(facts, l) {
			negatedFacts = append(negatedFacts, l.Not())
		} else {
			last.lemma = append(last.lemma, l.Not())
		}
	}
	// Remove the negated facts from the lemma one at a time, so that each step follows by unit
	// propagation. For the facts f and g and the final lemma C, the steps are (¬f ∨ ¬g ∨ C), then
	// (¬g ∨ C), and then C.
	for i := range negatedFacts {
		weaker := inference{lemma: slices.Concat(negatedFacts[i:], last.lemma), premises: last.premises}
		last.premises = []sat.Part{p.begin(weaker)}
	}
	p.refuted = last.lemma == nil
	hasNegation := func(l logic.Lit) bool { return slices.Contains(last.lemma, l.Not()) }
	if tautology := slices.ContainsFunc(last.lemma, hasNegation); !tautology {
		p.begin(last)
		p.solver.Add(last.lemma...)
	}
	return true
}

// derive adds a proof step (inference) for each learnt clause that a conflict depends on. It
// returns the steps from which the conflict follows directly.
func (p *prover) derive(conflict resolution.ID) []sat.Part {
	if part, given := sat.PartOf(conflict); given {
		return []sat.Part{part}
	}
	var learnt []resolution.ID
	for stack := []resolution.ID{conflict}; len(stack) > 0; {
		id := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, s := range p.antecedents.Chain(id) {
			_, given := sat.PartOf(s.Antecedent)
			if _, known := p.inferenceOf[s.Antecedent]; !given && !known {
				p.inferenceOf[s.Antecedent] = 0
				learnt = append(learnt, s.Antecedent)
				stack = append(stack, s.Antecedent)
			}
		}
	}
	// A clause is learnt after its antecedents and has a greater ID. So sorting puts each clause
	// after its antecedents.
	slices.Sort(learnt)
	for _, id := range learnt {
		p.inferenceOf[id] = p.begin(inference{lemma: p.antecedents.Given(id), premises: p.premisesOf(id)})
	}
	return p.premisesOf(conflict)
}

// premisesOf returns, for each antecedent of a learnt clause, the index of the proof step
// (inference) that provides the antecedent.
func (p *prover) premisesOf(id resolution.ID) (premises []sat.Part) {
	for _, s := range p.antecedents.Chain(id) {
		part, given := sat.PartOf(s.Antecedent)
		if !given {
			part = p.inferenceOf[s.Antecedent]
		}
		premises = append(premises, part)
	}
	return premises
}

// trim finds the proof steps that the last step depends on, and marks each of them by setting its
// lastUse.
func (p *prover) trim() {
	last := p.lastInference()
	p.inferences[last].lastUse = last
	for user := last; user > 0; user-- {
		if !p.needs(user) {
			continue
		}
		for _, part := range p.inferences[user].premises {
			premise := &p.inferences[part]
			premise.lastUse = max(premise.lastUse, user)
		}
	}
}

// needs reports whether the proof needs the step (inference) with the given index. `trim` must have
// been called first.
func (p *prover) needs(part sat.Part) bool { return p.inferences[part].lastUse > 0 }

// writeLemmas adds the needed lemmas to a proof, and deletes each lemma after its last use. Unit
// clauses are never deleted, because checkers keep them assigned.
func (p *prover) writeLemmas(out *ProofEnd) {
	for i, current := range p.inferences {
		if current.given || current.lastUse == 0 {
			continue
		}
		out.line(proof.Add, current.lemma...)
		if current.lemma == nil {
			// The empty clause ends the proof, so its premises need not be deleted.
			continue
		}
		for _, part := range current.premises {
			premise := &p.inferences[part]
			if premise.lastUse == sat.Part(i) && len(premise.lemma) > 1 {
				out.line(proof.Delete, premise.lemma...)
				premise.lemma = nil
			}
		}
	}
}
