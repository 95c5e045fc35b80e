package formula

import "qprep/internal/base/logic"

// Marks is a set of literals for temporary use. Resetting it takes time in proportion to its
// members, and not to the number of variables.
type Marks struct {
	// has is indexed by literal, and is true for the members of the set. lits lists the same
	// members.
	has  []bool
	lits []Lit
}

// Fit makes room for all literals of f. It must be called again after f has gained variables.
func (m *Marks) Fit(f *Formula) { m.has = logic.Extend(m.has, 2*f.Vars()) }

// Has reports whether l is in the set.
func (m *Marks) Has(l Lit) bool { return m.has[l] }

// Add puts l into the set.
func (m *Marks) Add(l Lit) {
	if !m.has[l] {
		m.has[l] = true
		m.lits = append(m.lits, l)
	}
}

// Lits returns the members in the order in which they were added.
func (m *Marks) Lits() []Lit { return m.lits }

// Reset makes lits the only members.
func (m *Marks) Reset(lits ...Lit) {
	for _, l := range m.lits {
		m.has[l] = false
	}
	m.lits = m.lits[:0]
	for _, l := range lits {
		m.Add(l)
	}
}
