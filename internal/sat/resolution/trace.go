// Package resolution stores resolution proofs for the SAT solver and the QCDCL engine.
package resolution

import (
	"slices"

	"qprep/internal/base/logic"
)

// ID names a clause. A derived clause has a larger ID than the derived clauses in its chain.
type ID uint32

// Antecedent is one step in a chain of resolutions. The step resolves the chain's current clause
// with another clause, which contains Pivot. The current clause contains the negation of Pivot. The
// first step of a chain only names the clause to start from, and its Pivot is NoLit.
type Antecedent struct {
	Antecedent ID
	Pivot      logic.Lit
}

// Trace is a resolution proof. It stores a chain of steps for each derived clause, and the literals
// of each clause that is passed to Give. The zero value is an empty proof.
type Trace struct {
	// entries is indexed by ID. An entry is nil if nothing is stored for the clause.
	entries []*entry
	// open is the unfinished chain of resolution steps. Each call of Resolve appends one step.
	open []Antecedent
	// bytes is the current size of the entries, and pruned is their size after the last pruning.
	bytes, pruned int64
}

type entry struct {
	chain []Antecedent
	given []logic.Lit
}

func (e *entry) bytes() int64 { return 64 + 8*int64(len(e.chain)) + 4*int64(len(e.given)) }

func (t *Trace) entry(id ID) entry {
	if t.Knows(id) {
		return *t.entries[id]
	}
	return entry{}
}

func (t *Trace) set(id ID, e *entry) {
	t.entries = logic.Extend(t.entries, int(id)+1)
	if old := t.entries[id]; old != nil {
		t.bytes -= old.bytes()
	}
	t.entries[id] = e
	if e != nil {
		t.bytes += e.bytes()
	}
}

// Knows reports whether the trace has the literals or the derivation of a clause.
func (t *Trace) Knows(id ID) bool { return int(id) < len(t.entries) && t.entries[id] != nil }

// Give records the literals of a clause, unless the trace already knows the clause.
func (t *Trace) Give(id ID, lits []logic.Lit) {
	if !t.Knows(id) {
		t.set(id, &entry{given: slices.Clone(lits)})
	}
}

// Resolve appends a step to the chain that is being built.
func (t *Trace) Resolve(antecedent ID, pivot logic.Lit) {
	t.open = append(t.open, Antecedent{Antecedent: antecedent, Pivot: pivot})
}

// Derive stores the steps since the last call of Derive as the derivation of the clause with the
// given ID.
func (t *Trace) Derive(id ID) {
	t.set(id, &entry{chain: slices.Clone(t.open), given: t.Given(id)})
	t.open = t.open[:0]
}

// Chain returns the derivation of a clause, or nil if the clause was not derived.
func (t *Trace) Chain(id ID) []Antecedent { return t.entry(id).chain }

// Given returns the literals that were passed to Give for a clause.
func (t *Trace) Given(id ID) []logic.Lit { return t.entry(id).given }

// Bytes estimates the memory in use.
func (t *Trace) Bytes() int64 { return t.bytes + 8*int64(len(t.entries)) }

// reach returns the roots and all clauses in their derivations, each once.
func (t *Trace) reach(roots []ID) (ids []ID) {
	reached := make([]bool, len(t.entries))
	beyond := map[ID]bool{} // the visited IDs that are too large to index `reached`
	visit := func(id ID) {
		if int(id) < len(reached) && !reached[id] {
			reached[id] = true
			ids = append(ids, id)
		} else if int(id) >= len(reached) && !beyond[id] {
			beyond[id] = true
			ids = append(ids, id)
		}
	}
	for _, id := range roots {
		visit(id)
	}
	for i := 0; i < len(ids); i++ {
		for _, s := range t.Chain(ids[i]) {
			visit(s.Antecedent)
		}
	}
	return ids
}

// Core returns `root` and all clauses in its derivation, in ascending order.
func (t *Trace) Core(root ID) []ID { return slices.Sorted(slices.Values(t.reach([]ID{root}))) }

// Prune deletes the clauses that are not in the derivation of any live clause. It does nothing
// until the trace has grown by half since the last pruning.
func (t *Trace) Prune(live func() []ID) {
	if t.bytes < t.pruned+t.pruned/2 {
		return
	}
	kept := Trace{entries: make([]*entry, len(t.entries)), open: t.open}
	for _, id := range t.reach(live()) {
		if int(id) < len(t.entries) {
			kept.set(id, t.entries[id])
		}
	}
	kept.pruned = kept.bytes
	*t = kept
}
