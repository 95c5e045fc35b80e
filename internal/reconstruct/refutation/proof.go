// Package refutation turns what an engine has found into the last lines of a QRAT or DQRAT proof.
//
// A false formula first gets clauses without universals, which the SAT solver then refutes: ByHerbrand puts in the
// universal player's functions, and ByPlays expands some of its plays. For a true one, BySkolem refutes the negation of
// each clause under the existential player's functions. Only what the solver's refutations use is written.
package refutation

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Proof is lines over the variables of a game, and over new ones that are numbered after those.
type Proof struct {
	lines []line
	// lits has the literals of all lines.
	lits []logic.Lit
	// source has the working formula's variable for each of the game's, and gone the numbers of the next ones.
	source []logic.Var
	gone   []qdimacs.Var
}

func (p *Proof) line(kind proof.Kind, lits ...logic.Lit) {
	p.lines = append(p.lines, line{kind, len(lits)})
	p.lits = append(p.lits, lits...)
}

type line struct {
	kind   proof.Kind
	length int
}

// Write writes the lines under the formula's names.
func (p *Proof) Write(w *proof.Writer, names *formula.Names) {
	var numbers []qdimacs.Var
	for _, v := range p.source {
		numbers = append(numbers, names.Of(v.Pos()).Var())
	}
	numbers = append(numbers, p.gone...)
	var line []qdimacs.Lit
	rest := p.lits
	for _, next := range p.lines {
		line = line[:0]
		for _, l := range rest[:next.length] {
			numbers = logic.Extend(numbers, int(l.Var())+1)
			if numbers[l.Var()] == 0 {
				numbers[l.Var()] = names.Unused()
			}
			line = append(line, problem.Signed(numbers[l.Var()], !l.Negative()))
		}
		w.Line(next.kind, line)
		rest = rest[next.length:]
	}
}
