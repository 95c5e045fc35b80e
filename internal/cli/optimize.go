package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"qprep/internal/query"
)

// readObjective parses the values of --minimize or --maximize into an objective function.
func (j *solveJob) readObjective() (*query.Objective, error) {
	texts, err := j.listTexts(slices.Concat(j.minimize, j.maximize))
	if err != nil {
		return nil, err
	}
	terms, err := j.problem.Terms(strings.Join(texts, " "))
	if err != nil {
		return nil, usageError{err}
	}
	return &query.Objective{Terms: terms, Maximize: j.maximize != nil}, nil
}

// printNow prints a label and a cost immediately, while the optimisation is still running.
func (j *solveJob) printNow(label string, cost int64) error {
	j.startWriting()
	_, err := fmt.Fprintln(j.files.out.writer(), label, cost)
	return inFile(j.files.out.name, err)
}

// boundLabel returns the label of the output line that gives the proved bound on the objective.
func (q *queryFlags) boundLabel() string {
	if q.maximize != nil {
		return "c upper bound"
	}
	return "c lower bound"
}

// printOptimum prints the cost of the best winning move, if a move was found. If a limit cut the
// search short, the last proved bound is printed before the cost.
func (q *queryFlags) printOptimum(w io.Writer, o query.Optimum) (err error) {
	switch {
	case o.Proved:
		_, err = fmt.Fprintln(w, "c optimum", o.Cost)
	case o.Found:
		_, err = fmt.Fprintf(w, "%s %d\nc best %d\n", q.boundLabel(), o.Bound, o.Cost)
	}
	return err
}
