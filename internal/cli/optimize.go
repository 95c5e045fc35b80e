package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/problem"
	"qprep/internal/query"
)

// readObjective reads the lists of --minimize or --maximize.
func (j *solveJob) readObjective() (*query.Objective, error) {
	texts, err := j.listTexts(slices.Concat(j.minimize, j.maximize))
	if err != nil {
		return nil, err
	}
	names := slices.Sorted(maps.Values(j.problem.Names))
	var literals []string
	var weights []int64
	for _, entry := range problem.Words(strings.Join(texts, " ")) {
		literal, weight, err := splitWeight(entry, names)
		if err != nil {
			return nil, err
		}
		literals = append(literals, literal)
		weights = append(weights, weight)
	}
	lits, err := j.problem.Literals(strings.Join(literals, " "))
	if err != nil {
		return nil, usageError{err}
	}
	objective := &query.Objective{Maximize: j.maximize != nil}
	for i, l := range lits {
		objective.Terms = append(objective.Terms, problem.Term{Lit: l, Weight: weights[i]})
	}
	return objective, nil
}

// splitWeight splits an entry LITERAL or LITERAL:WEIGHT. A name may contain a colon, so an entry
// that is one of the sorted names as a whole has weight 1.
func splitWeight(entry string, names []string) (literal string, weight int64, err error) {
	_, isName := slices.BinarySearch(names, strings.TrimPrefix(entry, "-"))
	colon := strings.LastIndexByte(entry, ':')
	if isName || colon < 0 {
		return entry, 1, nil
	}
	weight, err = strconv.ParseInt(entry[colon+1:], 10, 64)
	if err != nil || colon == 0 {
		return "", 0, usagef("%q must be LITERAL:WEIGHT, with a whole weight", entry)
	}
	return entry[:colon], weight, nil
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
