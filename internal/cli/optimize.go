package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

func (j *solveJob) readObjective() error {
	texts, err := j.listTexts(slices.Concat(j.minimize, j.maximize))
	if err != nil {
		return err
	}
	var names []string
	known := slices.Sorted(maps.Values(j.problem.Names))
	for _, word := range problem.Words(strings.Join(texts, " ")) {
		term := problem.Term{Weight: 1}
		// A colon may also be part of a name.
		_, isName := slices.BinarySearch(known, strings.TrimPrefix(word, "-"))
		if at := strings.LastIndexByte(word, ':'); at >= 0 && !isName {
			if term.Weight, err = strconv.ParseInt(word[at+1:], 10, 64); err != nil || at == 0 {
				return usagef("%q must be LITERAL:WEIGHT, with a positive whole weight", word)
			}
			word = word[:at]
		}
		names = append(names, word)
		j.objective.Terms = append(j.objective.Terms, term)
	}
	lits, err := j.problem.Literals(strings.Join(names, " "))
	j.objective.Terms = j.objective.Terms[:len(lits)]
	j.objective.Maximize = j.maximize != nil
	for i, l := range lits {
		j.objective.Terms[i].Lit = l
	}
	if err = cmp.Or(err, j.solver.Check(j.objective, j.options.Assume)); err != nil {
		return usageError{err}
	}
	return nil
}

// optimize prints the cost of each better move as it is found, and returns the best as the result of a run.
func (j *solveJob) optimize(ctx context.Context) (result *driver.Result, err error) {
	j.optimum, err = j.solver.Optimize(ctx, j.objective, j.options.Assume, func(o query.Optimum) error {
		j.deadline.lift()
		j.console.close()
		_, err := fmt.Fprintln(j.files.out.writer(), "o", o.Cost)
		return inFile(j.files.out.name, err)
	})
	if err != nil {
		return nil, err
	}
	j.reply = j.optimum.Reply
	result = j.replied()
	result.Stats = schedule.Stats{Status: j.reply.Truth, Stopped: schedule.StopDecided}
	if ctx.Err() != nil {
		result.Stats.Stopped = schedule.Interruption(ctx)
	}
	result.Map = answermap.Decided(result.Outer, result.Answer)
	if j.options.Certify && j.reply.Truth != qdimacs.Unknown {
		result.Certificate, err = j.solver.CertifyReply(ctx, j.options.Assume, j.reply)
	}
	if errors.Is(err, query.ErrNoStrategy) {
		err = nil
	}
	return result, err
}

func (j *solveJob) writeOptimum(w io.Writer) (err error) {
	if j.optimum.Found {
		_, err = fmt.Fprintln(w, map[bool]string{true: "c optimum", false: "c best"}[j.optimum.Proved], j.optimum.Cost)
	}
	return err
}
