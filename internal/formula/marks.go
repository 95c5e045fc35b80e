package formula

import "qprep/internal/logic"

// Marks is a set of literals for a technique's scratch use.
type Marks struct {
	set  logic.LitSet
	lits []Lit
}

// Fit makes room for the variables of f.
func (m *Marks) Fit(f *Formula) { m.set = m.set.Fit(f.Vars()) }

// Has reports whether l is in the set.
func (m *Marks) Has(l Lit) bool { return m.set.Has(l) }

// Add puts l into the set.
func (m *Marks) Add(l Lit) {
	if !m.set.Has(l) {
		m.set.Add(l)
		m.lits = append(m.lits, l)
	}
}

// Lits returns the members in the order they were added.
func (m *Marks) Lits() []Lit { return m.lits }

// Reset makes lits the only members.
func (m *Marks) Reset(lits ...Lit) {
	m.set.Empty(m.lits)
	m.lits = m.lits[:0]
	for _, l := range lits {
		m.Add(l)
	}
}
