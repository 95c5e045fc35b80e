// Package resolution keeps derivations by resolution, for the SAT solver and the search engine.
package resolution

import (
	"slices"

	"qprep/internal/base/logic"
)

// ID names a clause. A derived one has a larger ID than its antecedents.
type ID uint32

// Step resolves with an antecedent, which has the pivot. The first step of a chain has NoLit.
type Step struct {
	Antecedent ID
	Pivot      logic.Lit
}

// Trace has a chain of steps for each derived clause, and literals for the given ones that need them.
// The zero value is empty.
type Trace struct {
	// entries is by ID, and nil for a clause that is not known.
	entries []*entry
	open    []Step
	// bytes is the size of the entries now, and pruned that after the last pruning.
	bytes, pruned int64
}

type entry struct {
	chain []Step
	given []logic.Lit
}

func (e *entry) bytes() int64 { return 64 + 8*int64(len(e.chain)) + 4*int64(len(e.given)) }

func (t *Trace) entry(id ID) entry {
	if int(id) < len(t.entries) && t.entries[id] != nil {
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

// Give records the literals of a clause, unless it is known.
func (t *Trace) Give(id ID, lits []logic.Lit) {
	if !t.Knows(id) {
		t.set(id, &entry{given: slices.Clone(lits)})
	}
}

// Resolve adds a step to the open chain.
func (t *Trace) Resolve(antecedent ID, pivot logic.Lit) {
	t.open = append(t.open, Step{antecedent, pivot})
}

// Derive ends the open chain.
func (t *Trace) Derive(id ID) {
	t.set(id, &entry{slices.Clone(t.open), t.Given(id)})
	t.open = t.open[:0]
}

// Chain returns the derivation of a clause, or nil if it is given.
func (t *Trace) Chain(id ID) []Step { return t.entry(id).chain }

// Given returns the literals of a given clause.
func (t *Trace) Given(id ID) []logic.Lit { return t.entry(id).given }

// Bytes estimates the memory in use.
func (t *Trace) Bytes() int64 { return t.bytes + 8*int64(len(t.entries)) }

// reach returns some clauses and all that they rest on, each once.
func (t *Trace) reach(roots []ID) (ids []ID) {
	reached := make([]bool, len(t.entries))
	beyond := map[ID]bool{}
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

// Core returns a clause and all that it rests on, ascending.
func (t *Trace) Core(root ID) []ID { return slices.Sorted(slices.Values(t.reach([]ID{root}))) }

// Prune forgets what no live clause rests on, once the trace has grown by half since the last time.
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
