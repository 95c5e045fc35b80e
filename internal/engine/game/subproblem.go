package game

import (
	"errors"

	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Subsolver decides a subproblem for an engine, by a nested run of the whole preprocessor and
// solver. The nested run's work is counted on the calling engine's meter. The answer is unknown if
// the budget is spent or the meter stops first.
type Subsolver func(p *problem.Problem, budget work.Ticks) (qdimacs.Answer, error)

// ErrNoRoom is the error of a Subsolver that has run out of memory. A larger budget would not help.
var ErrNoRoom = errors.New("no memory is left for the subproblem")

// GiveUp returns the outcome of an engine whose Subsolver has failed. Lack of memory ends only the
// engine. Any other error ends the whole run.
func GiveUp(err error) Outcome {
	if errors.Is(err, ErrNoRoom) {
		return Outcome{}
	}
	return Outcome{Err: err}
}
