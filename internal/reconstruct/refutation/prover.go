package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula/proof"
	"qprep/internal/sat"
	"qprep/internal/sat/resolution"
)

// step is some given clauses, or a lemma that follows by unit propagation from the steps that it uses.
type step struct {
	lemma []logic.Lit
	uses  []sat.Part
	given bool
	// lastUser is the last step of the refutation that uses this one, or zero if none does.
	lastUser sat.Part
}

// prover is a SAT solver that remembers how its results follow from the given clauses.
type prover struct {
	solver      *sat.Solver
	antecedents *sat.Antecedents
	// steps is indexed by the solver's parts. Step 0 stands for assumptions, which need no line.
	steps  []step
	stepOf map[resolution.ID]sat.Part
	// refuted tells that the last step is the empty clause.
	refuted bool
}

func newProver(vars int, meter *work.Meter, maxBytes int64) *prover {
	p := &prover{solver: sat.New(meter), steps: []step{{given: true}}, stepOf: map[resolution.ID]sat.Part{}}
	p.antecedents = p.solver.KeepAntecedents()
	p.solver.MaxBytes = maxBytes
	p.antecedents.Spelled = true
	p.antecedents.AssumedIn = func(logic.Lit) sat.Part { return 0 }
	for range vars {
		p.solver.NewVar()
	}
	return p
}

// begin starts a step, to which the clauses that the solver gets from now on belong.
func (p *prover) begin(s step) sat.Part {
	p.antecedents.Part = sat.Part(len(p.steps))
	p.steps = append(p.steps, s)
	return p.antecedents.Part
}

// refute tries to show that some literals cannot all hold, and makes a lemma of that. With no literals it ends the
// proof. defined returns the step that introduces a variable. refute reports whether it succeeded.
func (p *prover) refute(cube []logic.Lit, defined func(logic.Var) sat.Part) bool {
	return p.refuteUnder(nil, cube, defined)
}

// refuteUnder is refute with further assumptions, which stay out of the lemma. Unit propagation on its definition must
// refute the negation of each.
func (p *prover) refuteUnder(facts, cube []logic.Lit, defined func(logic.Var) sat.Part) bool {
	if p.refuted || p.solver.Solve(slices.Concat(facts, cube)...) != logic.False {
		return false
	}
	last := step{uses: p.derive(p.antecedents.Refutation)}
	var used []logic.Lit
	for _, l := range p.solver.Core() {
		last.uses = append(last.uses, defined(l.Var()))
		if slices.Contains(facts, l) {
			used = append(used, l.Not())
		} else {
			last.lemma = append(last.lemma, l.Not())
		}
	}
	// Each line takes one of the facts out.
	for i := range used {
		last.uses = []sat.Part{p.begin(step{lemma: slices.Concat(used[i:], last.lemma), uses: last.uses})}
	}
	p.refuted = last.lemma == nil
	if p.refuted || !slices.ContainsFunc(last.lemma, func(l logic.Lit) bool { return slices.Contains(last.lemma, l.Not()) }) {
		p.begin(last)
		p.solver.Add(last.lemma...)
	}
	return true
}

// derive makes steps of the clauses that a conflict rests on, and returns those that it uses itself.
func (p *prover) derive(conflict resolution.ID) []sat.Part {
	if part, given := sat.PartOf(conflict); given {
		return []sat.Part{part}
	}
	var fresh []resolution.ID
	for stack := []resolution.ID{conflict}; len(stack) > 0; {
		id := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, s := range p.antecedents.Chain(id) {
			_, given := sat.PartOf(s.Antecedent)
			if _, known := p.stepOf[s.Antecedent]; !given && !known {
				p.stepOf[s.Antecedent] = 0
				fresh = append(fresh, s.Antecedent)
				stack = append(stack, s.Antecedent)
			}
		}
	}
	usesOf := func(id resolution.ID) (uses []sat.Part) {
		for _, s := range p.antecedents.Chain(id) {
			part, given := sat.PartOf(s.Antecedent)
			if !given {
				part = p.stepOf[s.Antecedent]
			}
			uses = append(uses, part)
		}
		return uses
	}
	slices.Sort(fresh)
	for _, id := range fresh {
		p.stepOf[id] = p.begin(step{lemma: p.antecedents.Given(id), uses: usesOf(id)})
	}
	return usesOf(conflict)
}

// trim finds the steps that the last one rests on.
func (p *prover) trim() {
	last := sat.Part(len(p.steps) - 1)
	p.steps[last].lastUser = last
	for user := last; user > 0; user-- {
		for i := 0; i < len(p.steps[user].uses) && p.needs(user); i++ {
			used := &p.steps[p.steps[user].uses[i]]
			used.lastUser = max(used.lastUser, user)
		}
	}
}

func (p *prover) needs(part sat.Part) bool { return p.steps[part].lastUser > 0 }

// writeLemmas adds the needed lemmas, and deletes each after its last use. Units stay, since checkers build on them.
func (p *prover) writeLemmas(out *Proof) {
	for i, s := range p.steps {
		if s.given || s.lastUser == 0 {
			continue
		}
		out.line(proof.Add, s.lemma...)
		for _, part := range s.uses {
			if used := &p.steps[part]; used.lastUser == sat.Part(i) && len(used.lemma) > 1 && s.lemma != nil {
				out.line(proof.Delete, used.lemma...)
				used.lemma = nil
			}
		}
	}
}
