package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"qprep/internal/query"
)

// readObjective reads the lists of --minimize or --maximize.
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

// printImprovement prints the cost of a better move at once, while the search goes on.
func (j *solveJob) printImprovement(o query.Optimum) error {
	j.startWriting()
	_, err := fmt.Fprintln(j.files.out.writer(), "o", o.Cost)
	return inFile(j.files.out.name, err)
}

// printOptimum prints the cost of the best move, if there is one.
func printOptimum(w io.Writer, o query.Optimum) (err error) {
	switch {
	case o.Proved:
		_, err = fmt.Fprintln(w, "c optimum", o.Cost)
	case o.Found:
		_, err = fmt.Fprintln(w, "c best", o.Cost)
	}
	return err
}
