package schedule

import (
	"encoding/json"

	"qprep/qdimacs"
)

// statsFields is Stats without its JSON methods.
type statsFields Stats

// statsJSON is the JSON form of Stats. Its own fields hide the embedded fields of the same name.
type statsJSON struct {
	statsFields
	// DecidedBy is null for an undecided formula.
	DecidedBy *string        `json:"decided_by"`
	Fixed     []namedFixed   `json:"fixed"`
	Removed   []namedRemoved `json:"removed"`
}

type namedFixed struct {
	Fixed
	Name string `json:"name,omitempty"`
}

type namedRemoved struct {
	Removed
	Name string `json:"name,omitempty"`
}

// MarshalJSON writes the statistics as JSON. Each fixed literal and each removed variable is
// written with the variable's name, if it has one. Empty lists are written as [], never as null.
func (s Stats) MarshalJSON() ([]byte, error) {
	out := statsJSON{
		statsFields: statsFields(s),
		Fixed:       make([]namedFixed, len(s.Fixed)),
		Removed:     make([]namedRemoved, len(s.Removed)),
	}
	if s.DecidedBy != "" {
		out.DecidedBy = &s.DecidedBy
	}
	for i, fixed := range s.Fixed {
		out.Fixed[i] = namedFixed{Fixed: fixed, Name: s.Names[fixed.Literal.Var()]}
	}
	for i, removed := range s.Removed {
		out.Removed[i] = namedRemoved{Removed: removed, Name: s.Names[removed.Variable]}
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what MarshalJSON wrote, in this release or an earlier one.
func (s *Stats) UnmarshalJSON(text []byte) error {
	var in statsJSON
	if err := json.Unmarshal(text, &in); err != nil {
		return err
	}
	*s = Stats(in.statsFields)
	if in.DecidedBy != nil {
		s.DecidedBy = *in.DecidedBy
	}
	if in.Fixed != nil {
		s.Fixed = make([]Fixed, len(in.Fixed))
	}
	for i, fixed := range in.Fixed {
		s.Fixed[i] = fixed.Fixed
		s.setName(fixed.Literal.Var(), fixed.Name)
	}
	if in.Removed != nil {
		s.Removed = make([]Removed, len(in.Removed))
	}
	for i, removed := range in.Removed {
		s.Removed[i] = removed.Removed
		s.setName(removed.Variable, removed.Name)
	}
	return nil
}

// setName records the name of the variable v in s.Names. It ignores an empty name.
func (s *Stats) setName(v qdimacs.Var, name string) {
	if name == "" {
		return
	}
	if s.Names == nil {
		s.Names = map[qdimacs.Var]string{}
	}
	s.Names[v] = name
}
