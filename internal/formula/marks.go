package formula

import "qprep/internal/base/logic"

// Marks is a set of literals for scratch use.
type Marks struct {
	has  []bool // by literal
	lits []Lit
}

// Fit makes room for the variables of f.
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

// Lits returns the members in the order they were added.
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
