// Package refutation turns an engine's result into the last lines of a QRAT or DQRAT proof.
//
// For a false formula, the proof first derives clauses without universals, and then refutes them
// with the lemmas of a SAT solver. ByHerbrand gets these clauses by substituting the universal
// player's functions. ByPlays gets them by expanding some assignments of the universals.
//
// For a true formula, BySkolem substitutes the existential player's functions, and refutes the
// negation of each clause.
//
// In each case, the proof has only the clauses that the SAT solver's refutations use.
package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// ProofEnd holds the last lines of a proof. Its first variables are the variables of the formula
// that a solving engine solved. Next come the input's universals that this formula lacks. Last come
// the new variables that the lines introduce.
type ProofEnd struct {
	lines []line
	// lits has the literals of all lines, one line after the other.
	lits []logic.Lit
	// source translates variable numbers. It is indexed by the variables of the formula that a
	// solving engine solved, and gives each variable's number in the preprocessor's
	// formula.Formula.
	source []logic.Var
	// gone lists the universals that occur in the input formula but not in the simplified formula
	// that was solved. It uses the variable numbers of the input.
	gone []qdimacs.Var
}

type line struct {
	kind   proof.Kind
	length int
}

// line appends a line to the proof. The line's first literal is its pivot.
func (p *ProofEnd) line(kind proof.Kind, lits ...logic.Lit) {
	p.lines = append(p.lines, line{kind: kind, length: len(lits)})
	p.lits = append(p.lits, lits...)
}

// Write writes the proof lines with the variable numbers of the input formula. A variable that the
// proof introduces gets an unused number.
func (p *ProofEnd) Write(w *proof.Writer, names *formula.Names) {
	var numbers []qdimacs.Var
	for _, v := range p.source {
		numbers = append(numbers, names.Of(v.Pos()).Var())
	}
	numbers = append(numbers, p.gone...)
	var numbered []qdimacs.Lit
	rest := p.lits
	for _, next := range p.lines {
		numbered = numbered[:0]
		for _, l := range rest[:next.length] {
			numbers = logic.Extend(numbers, int(l.Var())+1)
			if numbers[l.Var()] == 0 {
				numbers[l.Var()] = names.Unused()
			}
			numbered = append(numbered, problem.Signed(numbers[l.Var()], !l.Negative()))
		}
		w.Line(next.kind, numbered)
		rest = rest[next.length:]
	}
}

// solverLits maps each variable of the solved formula to a literal of the SAT solver. The proof
// numbers its literals as the SAT solver does.
type solverLits = logic.Translation[game.Lit, logic.Lit]

// inProof converts a clause of the solved formula from the literal type of package game to the
// literal type that the proof uses.
func inProof(clause []game.Lit) []logic.Lit {
	lits := make([]logic.Lit, len(clause))
	for i, l := range clause {
		lits[i] = logic.Lit(l)
	}
	return lits
}

// withPivot returns a new clause that has `pivot` first, followed by the literals in `rest`.
func withPivot(pivot logic.Lit, rest []logic.Lit) []logic.Lit {
	return append([]logic.Lit{pivot}, rest...)
}

// normalize sorts a clause and removes its repeated literals, in place.
func normalize(lits []logic.Lit) (normal []logic.Lit, tautology bool) {
	slices.Sort(lits)
	lits = slices.Compact(lits)
	for i := 1; i < len(lits); i++ {
		if lits[i] == lits[i-1].Not() {
			return lits, true
		}
	}
	return lits, false
}
