package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"sync/atomic"
	"time"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qdimacs"

	"github.com/spf13/pflag"
)

// questionFlags ask solve for more than a verdict.
type questionFlags struct {
	all                      limit
	count                    bool
	project                  lists
	core                     string
	play, minimize, maximize lists
}

func (q *questionFlags) define(flags *pflag.FlagSet) {
	flags.Var(&q.all, "all", "print the winning moves of the outermost block, in at most N lines")
	flags.Lookup("all").NoOptDefVal = noLimit
	flags.BoolVar(&q.count, "count", false, "count these moves")
	flags.StringArrayVar((*[]string)(&q.project), "project", nil, "list and count only the variables in `LIST`")
	flags.StringVar(&q.core, "core", "", "write to `FILE` a false part of a false formula from which nothing can be dropped")
	flags.StringArrayVar((*[]string)(&q.play), "play", nil, "print one whole play, in which the loser plays `LIST`, and false where that is silent")
	flags.Lookup("play").NoOptDefVal = ","
	flags.StringArrayVar((*[]string)(&q.minimize), "minimize", nil, "find the winning move with the least total weight of the true literals in `LIST`; an entry is LITERAL or LITERAL:WEIGHT")
	flags.StringArrayVar((*[]string)(&q.maximize), "maximize", nil, "the same for the greatest total of `LIST`")
}

func (q *questionFlags) optimizes() bool { return q.minimize != nil || q.maximize != nil }

// files returns the names of the files that the lists of the questions are read from.
func (q *questionFlags) files() []string {
	return slices.Concat(q.project, q.play, q.minimize, q.maximize).files()
}

func (q *questionFlags) lists() bool { return q.all.given || q.count }

func (q *questionFlags) validate() error {
	if q.project != nil && !q.lists() {
		return errors.New("--project goes with --all or --count")
	}
	if q.minimize != nil && q.maximize != nil || q.optimizes() && q.lists() {
		return errors.New("give only one of --minimize, --maximize, and --all or --count")
	}
	return nil
}

// endListing writes the last line of a listing: its count, or that a limit has cut it short.
func (q *questionFlags) endListing(w io.Writer, count *big.Int, complete bool) (err error) {
	switch {
	case q.count:
		_, err = fmt.Fprintln(w, map[bool]string{true: "c count", false: "c count >="}[complete], count)
	case q.all.given && !complete:
		_, err = fmt.Fprintln(w, "c incomplete: a limit cut the listing short")
	}
	return err
}

// questionState has the solver that answers the question flags, and its results.
type questionState struct {
	// solver is nil if there are no assumptions and nothing is listed.
	solver    *query.Solver
	moves     *query.Moves
	reply     query.Reply
	objective query.Objective
	optimum   query.Optimum
	// played has the literals of --play.
	played []qdimacs.Lit
	// names caches the names of the variables and gates.
	names map[qdimacs.Var]string
}

// questionOptions are those of the job, without evidence and assumptions.
func (j *solveJob) questionOptions() driver.Options {
	options := j.options
	options.Certify = false
	options.CAP = nil
	options.Proof = nil
	options.Assume = nil
	return options
}

func (j *solveJob) prepareQuestions() (err error) {
	if j.played, err = j.literals(j.problem, "play", j.play); err != nil {
		return err
	}
	if j.options.Assume, err = j.literals(j.problem, "assume", j.assume); err != nil || len(j.options.Assume) == 0 && !j.lists() && !j.optimizes() {
		return err
	}
	if j.solver, err = query.NewSolver(j.problem, j.questionOptions()); err == nil && j.optimizes() {
		return j.readObjective()
	}
	if err != nil || !j.lists() {
		return err
	}
	lits, err := j.literals(j.problem, "project", j.project)
	if err != nil {
		return err
	}
	var project []qdimacs.Var
	if j.project != nil {
		project = []qdimacs.Var{}
	}
	for _, l := range lits {
		project = append(project, l.Var())
	}
	if j.moves, err = j.solver.Moves(j.options.Assume, project); err != nil {
		return usageError{err}
	}
	return nil
}

func (j *solveJob) ask(ctx context.Context) (result *driver.Result, err error) {
	if j.reply, err = j.solver.Solve(ctx, j.options.Assume...); err != nil {
		return nil, j.blame(err, j.path, nil)
	}
	return j.replied(), nil
}

// replied returns the reply as the result of a run.
func (j *solveJob) replied() *driver.Result {
	result := &driver.Result{Answer: j.problem.Header(), Outer: j.reply.First}
	result.Answer.Truth = j.reply.Truth
	result.Answer.Assignment = j.reply.Move
	result.Answer.Names = j.problem.Names
	return result
}

// writeAll writes the verdict, and then the move or the listing.
func (j *solveJob) writeAll(ctx context.Context, w io.Writer, result *driver.Result) error {
	if j.all.given || j.project != nil {
		result.Answer.Assignment = nil
	}
	if err := j.writeAnswer(w, result); err != nil {
		return err
	}
	if j.reply.Core != nil {
		if err := j.writeLine(w, "A", j.reply.Core); err != nil {
			return err
		}
	}
	if err := cmp.Or(j.writePlay(w, result.Certificate), j.writeOptimum(w)); err != nil || j.moves == nil {
		return err
	}
	truth := result.Answer.Truth
	if truth == qdimacs.Unknown || truth.Winner() != result.Outer.Quantifier {
		return j.endListing(w, new(big.Int), truth != qdimacs.Unknown)
	}
	for printed := int64(0); j.count || printed < j.all.n; printed++ {
		cube, found, err := j.moves.Next(ctx)
		if found && printed < j.all.n {
			err = j.writeLine(w, "V", cube)
		}
		if err != nil {
			return err
		}
		if !found && !j.moves.Complete() {
			j.log.Warn("a limit cut the listing short; there may be more winning moves")
			return j.endListing(w, j.moves.Count(), false)
		}
		if !found {
			break
		}
	}
	return j.endListing(w, j.moves.Count(), true)
}

func (j *solveJob) writeLine(w io.Writer, letter string, lits []qdimacs.Lit) error {
	if j.names == nil {
		j.names = j.problem.AllNames()
	}
	line := []byte(letter)
	for _, l := range lits {
		line = append(append(line, ' '), problem.Spell(l, j.names)...)
	}
	_, err := w.Write(append(line, " 0\n"...))
	return err
}

// writeCore looks for a core until the time is needed to write one. The whole formula is the first.
func (j *solveJob) writeCore(truth qdimacs.Truth) error {
	if j.files.core == nil {
		return nil
	}
	if truth == qdimacs.True {
		j.log.Warnf("the formula is true, so %s is not written", j.files.core.name)
		return nil
	}
	ctx, cancel := j.withTimeout(time.Duration(j.timeout), 2*timeToWrite(j.problem, j.core))
	defer cancel()
	p := j.problem
	parts := j.problem.Parts()
	options := j.questionOptions()
	options.Assume = j.options.Assume
	options.Report = nil
	var smallest atomic.Pointer[query.Core]
	core, err := unlessStopped(ctx, func() (query.Core, error) {
		return query.FindCore(ctx, parts, options, func(c query.Core) { smallest.Store(&c) })
	})
	if err != nil && !errors.Is(err, errStopped) {
		return j.blame(err, j.path, nil)
	}
	if !core.Minimal {
		j.log.Warnf("a limit cut the search for a core short; %s is false, but may have parts that can be dropped", j.files.core.name)
	}
	if found := smallest.Load(); found != nil {
		p = parts.Only(found.Places, options.Assume...)
	}
	if p, err = p.Assume(options.Assume); err != nil {
		return err
	}
	return j.files.core.fill(func(w io.Writer) error { return p.Write(w, qdimacs.WriteOptions{Verbatim: true}) })
}
