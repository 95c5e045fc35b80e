package cli

// This file reads the flags of `qprep solve` that make up a query, and prints the query's result.

import (
	"context"
	"fmt"
	"io"
	"math/big"
	"slices"

	"github.com/spf13/pflag"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qdimacs"
)

// queryFlags holds the flags of `qprep solve` that ask for more than a verdict, such as --all,
// --minimize and --core.
type queryFlags struct {
	all      limit
	count    bool
	project  lists
	core     string
	play     lists
	minimize lists
	maximize lists
}

func (q *queryFlags) define(flags *pflag.FlagSet) {
	flags.Var(&q.all, "all", "print the winning moves of the outermost block, in at most N lines")
	flags.Lookup("all").NoOptDefVal = noLimit
	flags.BoolVar(&q.count, "count", false, "count the winning moves of the outermost block")
	flags.StringArrayVar((*[]string)(&q.project), "project", nil,
		"let --all and --count look only at the variables in `LIST`")
	flags.StringVar(&q.core, "core", "",
		"write to `FILE` a minimal set of clauses or requirements that makes the formula false")
	flags.StringArrayVar((*[]string)(&q.play), "play", nil,
		"print one whole play; `LIST` gives values for the losing player's variables, "+
			"and those that it does not mention are false")
	flags.Lookup("play").NoOptDefVal = ","
	flags.StringArrayVar((*[]string)(&q.minimize), "minimize", nil,
		"find the winning move with the least total weight of the true literals in `LIST`; "+
			"an entry is LITERAL or LITERAL:WEIGHT")
	flags.StringArrayVar((*[]string)(&q.maximize), "maximize", nil,
		"like --minimize, for the greatest total weight of `LIST`")
}

func (q *queryFlags) optimizes() bool { return q.minimize != nil || q.maximize != nil }

func (q *queryFlags) listsMoves() bool { return q.all.given || q.count }

// files returns the paths of the files that are given as @FILE in --project, --play, --minimize and
// --maximize.
func (q *queryFlags) files() []string {
	return slices.Concat(q.project, q.play, q.minimize, q.maximize).files()
}

func (q *queryFlags) validate() error {
	if q.project != nil && !q.listsMoves() {
		return usagef("--project goes with --all or --count")
	}
	bothDirections := q.minimize != nil && q.maximize != nil
	if bothDirections || q.optimizes() && q.listsMoves() {
		return usagef("give only one of --minimize, --maximize, and --all or --count")
	}
	return nil
}

// readQuery builds the query from the flags of `qprep solve`. It resolves the variable names in
// these flags against the formula.
func (j *solveJob) readQuery() (q query.Query, err error) {
	q.List = j.listsMoves()
	q.Play = j.play != nil
	q.Statistics = j.files.stats != nil
	if q.Play {
		if q.LoserMoves, err = j.literals(j.problem.ForPlayList(), "play", j.play); err != nil {
			return q, err
		}
	}
	if q.Assumptions, err = j.literals(j.problem, "assume", j.assume); err != nil {
		return q, err
	}
	if q.Project, err = j.projection(j.problem, j.project); err != nil {
		return q, err
	}
	if j.optimizes() {
		q.Objective, err = j.readObjective()
	}
	return q, err
}

// projection returns the variables of --project, or nil if the flag is absent.
func (s *invocation) projection(p *problem.Problem, given lists) ([]qdimacs.Var, error) {
	if given == nil {
		return nil, nil
	}
	lits, err := s.literals(p, "project", given)
	if err != nil {
		return nil, err
	}
	vars := make([]qdimacs.Var, len(lits))
	for i, l := range lits {
		vars[i] = l.Var()
	}
	return vars, nil
}

// print writes a query's result as text.
func (j *solveJob) print(ctx context.Context, w io.Writer, result *query.Result) error {
	verdict := result.Result
	// When winning moves are listed, the answer's single move is not printed. The listed moves
	// replace it, and it would include variables outside of --project.
	if j.all.given || j.project != nil {
		verdict.Answer.Assignment = nil
	}
	if err := j.writeAnswer(w, &verdict); err != nil {
		return err
	}
	if result.LosingAssumptions != nil {
		if err := j.printLiterals(w, "A", result.LosingAssumptions); err != nil {
			return err
		}
	}
	if err := j.printPlay(w, result.Play); err != nil {
		return err
	}
	if err := j.printOptimum(w, result.Optimum); err != nil {
		return err
	}
	switch {
	case result.Moves == nil:
		return nil
	case result.Answer.Truth == qdimacs.Unknown:
		return j.endListing(w, new(big.Int), false)
	}
	return j.printMoves(ctx, w, result.Moves)
}

// printMoves prints the winning moves as cubes, up to the maximum number that --all gives. Under
// --count, it also enumerates the remaining cubes in order to count their moves, but does not print
// them.
func (j *solveJob) printMoves(ctx context.Context, w io.Writer, moves *query.Moves) error {
	for listed := int64(0); j.count || listed < j.all.n; listed++ {
		cube, found, err := moves.Next(ctx)
		if err != nil {
			return err
		}
		if !found {
			if !moves.Complete() {
				j.log.Warn("a limit cut the listing short; there may be more winning moves")
			}
			return j.endListing(w, moves.Count(), moves.Complete())
		}
		if listed < j.all.n {
			if err := j.printLiterals(w, "V", cube); err != nil {
				return err
			}
		}
	}
	return nil
}

// endListing writes the last line after an enumeration of winning moves. Under --count, that line
// gives the number of moves. Otherwise a line is written only if a limit left the enumeration
// incomplete.
func (q *queryFlags) endListing(w io.Writer, count *big.Int, complete bool) (err error) {
	switch {
	case q.count && complete:
		_, err = fmt.Fprintln(w, "c count", count)
	case q.count:
		_, err = fmt.Fprintln(w, "c count >=", count)
	case q.all.given && !complete:
		_, err = fmt.Fprintln(w, "c incomplete: a limit cut the listing short")
	}
	return err
}

// printPlay prints a play (an assignment of all variables), and the clauses or requirements that
// the play falsifies. It prints nothing for a nil play.
func (j *solveJob) printPlay(w io.Writer, play *query.Play) error {
	if play == nil {
		return nil
	}
	if len(play.Overruled) > 0 {
		name := j.problem.Name(play.Overruled[0].Var())
		j.log.Warnf("--play gives %s, which is not the loser's to choose", name)
	}
	if err := j.printLiterals(w, "P", play.Lits); err != nil {
		return err
	}
	for _, part := range play.Falsified {
		if _, err := fmt.Fprintln(w, "c fails", part); err != nil {
			return err
		}
	}
	return nil
}

// printLiterals prints one output line, such as "V a -b 0". The line has the given letter, the
// literals with their variables' names, and a closing 0.
func (j *solveJob) printLiterals(w io.Writer, letter string, lits []qdimacs.Lit) error {
	if j.names == nil {
		j.names = j.problem.AllNames()
	}
	line := []byte(letter)
	for _, l := range lits {
		line = append(line, ' ')
		line = append(line, problem.Spell(l, j.names)...)
	}
	_, err := w.Write(append(line, " 0\n"...))
	return err
}
