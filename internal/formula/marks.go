package formula

import "qprep/internal/logic"

// Marks is a set of literals for a technique's scratch use.
type Marks struct {
	set  []bool
	lits []Lit
}

// Fit makes room for the variables of f.
func (m *Marks) Fit(f *Formula) { m.set = logic.Extend(m.set, 2*f.Vars()) }

// Has reports whether l is in the set.
func (m *Marks) Has(l Lit) bool { return m.set[l] }

// Add puts l into the set.
func (m *Marks) Add(l Lit) {
	if !m.set[l] {
		m.set[l] = true
		m.lits = append(m.lits, l)
	}
}

// Lits returns the members in the order they were added.
func (m *Marks) Lits() []Lit { return m.lits }

// Reset makes lits the only members.
func (m *Marks) Reset(lits ...Lit) {
	for _, l := range m.lits {
		m.set[l] = false
	}
	m.lits = m.lits[:0]
	for _, l := range lits {
		m.Add(l)
	}
}
