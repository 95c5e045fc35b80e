package reduce

import (
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// hash is a hash value of a variable's definition, such as a gate's kind and inputs.
type hash uint64

// with mixes a literal into the hash.
func (h hash) with(l logic.Lit) hash {
	const multiplier = 0x9e3779b97f4a7c15
	h = (h ^ hash(l+1)) * multiplier
	return h ^ h>>29
}

// tag returns the 32 bits of the hash that a definitionTable stores as the key. The result is never
// zero, because zero marks a free slot.
func (h hash) tag() uint32 { return uint32(h>>32) | 1 }

// definitionTable maps the hash of a definition to the literal that was most recently found to have
// a definition with this hash. It uses open addressing. Entries are not updated when clauses
// change, so the caller must check each hit.
type definitionTable struct {
	f     *formula.Formula
	slots []definitionSlot // the length is a power of two
	used  int
}

// definitionSlot is an entry of a definitionTable. It maps `tag`, a shortened hash of a definition,
// to the defined literal. The slot is free if `tag` is zero.
type definitionSlot struct {
	tag    uint32
	output logic.Lit
}

// replace stores a defined literal under the hash of its definition. It returns the literal that
// was stored under this hash before, or NoLit if there was no such literal.
func (t *definitionTable) replace(h hash, output logic.Lit) logic.Lit {
	if 4*t.used >= 3*len(t.slots) {
		t.rebuild()
	}
	slot := t.find(h.tag())
	previous := slot.output
	if slot.tag == 0 {
		previous = logic.NoLit
		t.used++
	}
	*slot = definitionSlot{tag: h.tag(), output: output}
	return previous
}

// find returns the slot whose key is the shortened hash `tag`. If there is no such slot, it returns
// the free slot in which that key belongs.
func (t *definitionTable) find(tag uint32) *definitionSlot {
	for at := tag >> 1; ; at++ {
		slot := &t.slots[int(at)&(len(t.slots)-1)]
		if slot.tag == 0 || slot.tag == tag {
			return slot
		}
	}
}

// rebuild reallocates the hash table with more free slots. It drops the entries whose variables no
// longer occur in the formula.
func (t *definitionTable) rebuild() {
	f := t.f
	live := slices.DeleteFunc(t.slots, func(slot definitionSlot) bool {
		v := slot.output.Var()
		return slot.tag == 0 || int(v) >= f.Vars() || !f.Occurs(v)
	})
	t.slots = make([]definitionSlot, 2<<bits.Len(uint(max(len(live), f.Vars()))))
	t.used = len(live)
	for _, slot := range live {
		*t.find(slot.tag) = slot
	}
}
