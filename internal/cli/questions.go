package cli

import (
	"context"
	"fmt"
	"io"
	"math/big"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"

	"github.com/spf13/pflag"
)

// questionFlags ask solve for more than a verdict.
type questionFlags struct {
	all     limit
	count   bool
	project lists
	core    string
}

func (q *questionFlags) define(flags *pflag.FlagSet) {
	flags.Var(&q.all, "all", "print the winning moves of the outermost block, in at most N lines")
	flags.Lookup("all").NoOptDefVal = noLimit
	flags.BoolVar(&q.count, "count", false, "count these moves")
	flags.StringArrayVar((*[]string)(&q.project), "project", nil, "list and count only the variables in `LIST`")
	flags.StringVar(&q.core, "core", "", "write to `FILE` a false part of a false formula from which nothing can be dropped")
}

func (q *questionFlags) lists() bool { return q.all.given || q.count }

func (q *questionFlags) writeCount(w io.Writer, count *big.Int, complete bool) (err error) {
	if q.count {
		_, err = fmt.Fprintln(w, map[bool]string{true: "c count", false: "c count >="}[complete], count)
	}
	return err
}

// questions is the state of the answers to these flags.
type questions struct {
	assumed []qdimacs.Lit
	// solver is nil if there are no assumptions and nothing is listed.
	solver *solve.Solver
	moves  *solve.Moves
	reply  solve.Reply
}

// questionOptions are those of the job, without evidence.
func (j *solveJob) questionOptions() solve.Options {
	options := j.options
	options.Certify, options.CAP = false, nil
	return options
}

func (j *solveJob) prepareQuestions() (err error) {
	if j.assumed, err = j.formula.literals("assume", j.assume); err != nil || len(j.assumed) == 0 && !j.lists() {
		return err
	}
	j.solver, err = j.formula.solver(j.questionOptions())
	if err != nil || !j.lists() {
		return err
	}
	lits, err := j.formula.literals("project", j.project)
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
	if j.moves, err = j.solver.Moves(j.assumed, project); err != nil {
		return usageError{err}
	}
	return nil
}

func (j *solveJob) ask(ctx context.Context) (result *solve.Result, err error) {
	if j.reply, err = j.solver.Solve(ctx, j.assumed...); err != nil {
		return nil, j.blame(err, j.path, nil)
	}
	result = &solve.Result{Answer: j.formula.Header(), Outer: j.reply.First}
	result.Answer.Truth, result.Answer.Assignment, result.Answer.Names = j.reply.Truth, j.reply.Move, j.formula.Names()
	return result, nil
}

// writeAll writes the verdict, and then the move or the listing.
func (j *solveJob) writeAll(ctx context.Context, w io.Writer, result *solve.Result) error {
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
	if j.moves == nil {
		return nil
	}
	truth := result.Answer.Truth
	if truth == qdimacs.Unknown || truth.Winner() != result.Outer.Quantifier {
		return j.writeCount(w, new(big.Int), truth != qdimacs.Unknown)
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
		}
		if !found {
			break
		}
	}
	return j.writeCount(w, j.moves.Count(), j.moves.Complete())
}

func (j *solveJob) writeLine(w io.Writer, letter string, lits []qdimacs.Lit) error {
	line := []byte(letter)
	for _, l := range lits {
		line = append(line, ' ')
		if l < 0 {
			line = append(line, '-')
		}
		line = append(line, j.formula.Name(l.Var())...)
	}
	_, err := w.Write(append(line, " 0\n"...))
	return err
}

func (j *solveJob) writeCore(ctx context.Context, truth qdimacs.Truth) (err error) {
	if j.files.core == nil {
		return nil
	}
	if truth == qdimacs.True {
		j.log.Warnf("the formula is true, so %s is not written", j.files.core.name)
		return nil
	}
	f, options := j.formula, j.questionOptions()
	options.Preprocess.Assume, options.Progress = j.assumed, nil
	core, err := f.core(ctx, options)
	if err != nil {
		return j.blame(err, j.path, nil)
	}
	if !core.Minimal {
		j.log.Warnf("a limit cut the search for a core short; %s is false, but may have parts that can be dropped", j.files.core.name)
	}
	if core.Truth == qdimacs.False {
		f.Clauses, f.Circuit, f.DQBF = core.Formula, core.Circuit, core.DQBF
	}
	return j.files.core.fill(func(w io.Writer) error {
		if f.Circuit != nil {
			return qcir.Write(w, f.Circuit)
		}
		if f.DQBF != nil {
			return qdimacs.WriteOptions{}.WriteDQBF(w, f.DQBF)
		}
		return qdimacs.WriteOptions{Verbatim: true}.Write(w, f.Clauses)
	})
}
