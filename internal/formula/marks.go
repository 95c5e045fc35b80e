package formula

import "qprep/internal/logic"

// markSlots is the size of the table that holds most members of a Marks.
const markSlots = 2048

// Marks is a set of literals for scratch use. While it is small it stays in the nearest
// cache, however many variables there are.
type Marks struct {
	// slots has the complement of the first member with that remainder, or zero.
	slots [markSlots]Lit
	// crowded tells that some members found their slot taken, and are in others.
	crowded bool
	others  logic.LitSet
	lits    []Lit
}

// Fit makes room for the variables of f.
func (m *Marks) Fit(f *Formula) { m.others = m.others.Fit(f.Vars()) }

// Has reports whether l is in the set.
func (m *Marks) Has(l Lit) bool { return m.slots[l%markSlots] == ^l || m.crowded && m.others.Has(l) }

// Add puts l into the set.
func (m *Marks) Add(l Lit) {
	switch slot := &m.slots[l%markSlots]; {
	case *slot == 0:
		*slot = ^l
	case *slot == ^l || m.others.Has(l):
		return
	default:
		m.others.Add(l)
		m.crowded = true
	}
	m.lits = append(m.lits, l)
}

// Lits returns the members in the order they were added.
func (m *Marks) Lits() []Lit { return m.lits }

// Reset makes lits the only members.
func (m *Marks) Reset(lits ...Lit) {
	for _, l := range m.lits {
		m.slots[l%markSlots] = 0
	}
	if m.crowded {
		m.others.Empty(m.lits)
	}
	m.lits, m.crowded = m.lits[:0], false
	for _, l := range lits {
		m.Add(l)
	}
}
