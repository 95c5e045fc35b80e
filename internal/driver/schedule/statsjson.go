package schedule

import (
	"encoding/json"

	"qprep/qdimacs"
)

// fields is Stats without its methods.
type fields Stats

type namedStats struct {
	fields
	Fixed []namedFixed `json:"fixed"`
}

type namedFixed struct {
	Fixed
	Name string `json:"name,omitempty"`
}

// MarshalJSON writes each name beside its literal.
func (s Stats) MarshalJSON() ([]byte, error) {
	named := namedStats{fields: fields(s)}
	if s.Fixed != nil {
		named.Fixed = make([]namedFixed, len(s.Fixed))
	}
	for i, fixed := range s.Fixed {
		named.Fixed[i] = namedFixed{fixed, s.Names[fixed.Literal.Var()]}
	}
	return json.Marshal(named)
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (s *Stats) UnmarshalJSON(text []byte) error {
	var named namedStats
	err := json.Unmarshal(text, &named)
	*s = Stats(named.fields)
	if named.Fixed != nil {
		s.Fixed = make([]Fixed, len(named.Fixed))
	}
	for i, fixed := range named.Fixed {
		s.Fixed[i] = fixed.Fixed
		if fixed.Name != "" {
			s.Names = setName(s.Names, fixed.Literal.Var(), fixed.Name)
		}
	}
	return err
}

func setName(names map[qdimacs.Var]string, v qdimacs.Var, name string) map[qdimacs.Var]string {
	if names == nil {
		names = map[qdimacs.Var]string{}
	}
	names[v] = name
	return names
}
