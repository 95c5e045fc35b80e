package qdimacs

import (
	"slices"

	"qprep/internal/memory"
)

// varSet is a set of variables whose memory follows the content: a table where
// the numbers are dense enough, a map where they are not.
type varSet struct {
	table  []bool
	sparse map[Var]bool
}

// newVarSet returns a set for about count variables no larger than largest.
func newVarSet(largest Var, count int) *varSet {
	if int(largest)/8 > count+1024 {
		return &varSet{sparse: map[Var]bool{}}
	}
	return &varSet{table: memory.Table[bool](int(largest) + 1)}
}

func (s *varSet) add(v Var) {
	if s.sparse != nil {
		s.sparse[v] = true
		return
	}
	s.table[v] = true
}

// addAll adds the variables of a matrix.
func (s *varSet) addAll(m *Matrix) {
	if known := m.flat().Vars(); known != nil {
		for _, v := range known {
			s.add(Var(v))
		}
		return
	}
	table := s.table
	for clause := range m.All() {
		if table == nil {
			for _, l := range clause {
				s.sparse[l.Var()] = true
			}
			continue
		}
		for _, l := range clause {
			table[l.Var()] = true
		}
	}
}

func (s *varSet) has(v Var) bool {
	if s.sparse != nil {
		return s.sparse[v]
	}
	return s.table[v]
}

// full reports whether the set has every variable of its range.
func (s *varSet) full() bool { return s.sparse == nil && !slices.Contains(s.table[1:], false) }

// without returns in order the members that another set of the same range lacks.
func (s *varSet) without(other *varSet) (vars []Var) {
	for v, in := range s.table {
		if in && !other.table[v] {
			vars = append(vars, Var(v))
		}
	}
	for v := range s.sparse {
		if !other.sparse[v] {
			vars = append(vars, v)
		}
	}
	slices.Sort(vars)
	return vars
}
