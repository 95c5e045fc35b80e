package query

import (
	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// Play is an assignment of all variables in which the winner has followed a winning strategy.
type Play struct {
	// Lits has a literal for each variable of the input: first the prefix in its order, then the
	// variables that quantifier gates bind.
	Lits []qdimacs.Lit
	// Overruled lists the literals of Query.LoserMoves that are false in the play. This happens if
	// the variable belongs to the winner or is fixed by an assumption.
	Overruled []qdimacs.Lit
	// Falsified lists the clauses and requirements that this assignment makes false, if the formula
	// is false. A requirement is listed by the name of its gate. A clause is listed by its
	// position, counted from 1.
	Falsified []string
}

// playOut returns the play that results when the winner's strategy answers the values in
// q.LoserMoves. The loser's variables that q.LoserMoves does not mention are set to false.
func playOut(p *problem.Problem, q Query, winner *certificate.Certificate) *Play {
	losers := map[qdimacs.Var]bool{}
	for _, l := range q.LoserMoves {
		losers[l.Var()] = l > 0
	}
	values := certificate.Play(winner, losers)
	for _, l := range q.Assumptions {
		values[l.Var()] = l > 0
	}
	play := &Play{}
	for _, l := range q.LoserMoves {
		if values[l.Var()] != (l > 0) {
			play.Overruled = append(play.Overruled, l)
		}
	}
	for _, v := range p.AllVariables() {
		play.Lits = append(play.Lits, problem.Signed(v, values[v]))
	}
	if winner.Truth() == qdimacs.False {
		play.Falsified = p.Parts().Falsified(values)
	}
	return play
}
