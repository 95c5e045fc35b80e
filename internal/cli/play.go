package cli

import (
	"fmt"
	"io"
	"slices"

	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// writePlay writes one whole play of the winner's functions against --play, and the parts that it falsifies.
func (j *solveJob) writePlay(w io.Writer, functions *certificate.Certificate) error {
	if j.play == nil || functions == nil {
		return nil
	}
	given := map[qdimacs.Var]bool{}
	for _, l := range j.played {
		given[l.Var()] = l > 0
	}
	play := certificate.Play(functions, given)
	for _, l := range j.options.Assume {
		play[l.Var()] = l > 0
	}
	if at := slices.IndexFunc(j.played, func(l qdimacs.Lit) bool { return play[l.Var()] != (l > 0) }); at >= 0 {
		j.log.Warnf("--play gives %s, which is not the loser's to choose", j.problem.Name(j.played[at].Var()))
	}
	var lits []qdimacs.Lit
	blocks := j.problem.Blocks()
	listed := map[qdimacs.Var]bool{}
	for _, g := range j.problem.Gates {
		if len(g.Bound) > 0 {
			blocks = append(blocks, qdimacs.Block{Vars: g.Bound})
		}
	}
	for _, b := range blocks {
		for _, v := range b.Vars {
			if !listed[v] {
				listed[v], lits = true, append(lits, problem.Signed(v, play[v]))
			}
		}
	}
	err := j.writeLine(w, "P", lits)
	if functions.Truth() == qdimacs.False {
		for _, part := range j.problem.Parts().Falsified(play) {
			if err == nil {
				_, err = fmt.Fprintln(w, "c fails", part)
			}
		}
	}
	return err
}
