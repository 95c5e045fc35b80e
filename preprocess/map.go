package preprocess

import (
	"io"

	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// ErrMismatch is wrapped in the error of Map.Extend if the solver's answer cannot be an answer for
// the simplified formula that the Map belongs to.
var ErrMismatch = answermap.ErrMismatch

// Map turns answers for a simplified formula into answers for its input.
type Map struct{ m *answermap.Map }

// ReadMap reads a Map that Map.Write wrote, in this or any earlier release. A malformed file gives
// an error of type *qdimacs.Error.
func ReadMap(r io.Reader) (*Map, error) {
	m, err := answermap.Read(r)
	if err != nil {
		return nil, err
	}
	return &Map{m}, nil
}

// Write writes the map as versioned text.
func (m *Map) Write(w io.Writer) error { return m.m.Write(w) }

// Truth returns the formula's truth value if preprocessing decided it, and Unknown otherwise. For a
// decided formula no solver is needed, and Extend accepts the zero Answer.
func (m *Map) Truth() qdimacs.Truth { return m.m.Truth }

// Extend converts a solver's answer for the simplified formula into an answer for the input. If the
// player of the input's outermost block wins, the returned assignment covers every variable of that
// block. A variable that the solver left unassigned is taken to win with either value. If an
// assignment is needed but the solver gave none, the result has no assignment, and its field
// AssignmentMissing is set.
func (m *Map) Extend(answer qdimacs.Answer) (qdimacs.Answer, error) { return m.m.Extend(answer) }

// NeedsAssignment reports whether Extend needs an assignment from the solver, in addition to the
// verdict, to reconstruct a winning assignment of the input's outermost block.
func (m *Map) NeedsAssignment() bool { return m.m.NeedsAssignment() }
