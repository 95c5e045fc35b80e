package preprocess

import (
	"io"

	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// ErrMismatch is the cause when an answer cannot belong to the simplified formula that the map was
// made with.
var ErrMismatch = answermap.ErrMismatch

// Map turns answers for a simplified formula into answers for its input.
type Map struct{ m *answermap.Map }

// ReadMap reads what Map.Write wrote, in this or any earlier release. Faults in
// it are of type *qdimacs.Error.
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

// Extend returns the answer for the input. If the player of its outermost block wins, the
// assignment has every variable of that block. A variable that the solver left out may have either
// value. If the solver gave no assignment although one is needed, the result has none either, and
// its AssignmentMissing is set.
func (m *Map) Extend(answer qdimacs.Answer) (qdimacs.Answer, error) { return m.m.Extend(answer) }

// NeedsAssignment reports whether Extend uses values from the solver, when the
// player of the input's outermost block wins.
func (m *Map) NeedsAssignment() bool { return m.m.NeedsAssignment() }
