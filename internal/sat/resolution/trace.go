// Package resolution keeps derivations by resolution, for the SAT solver and the search engine.
package resolution

import (
	"maps"
	"slices"

	"qprep/internal/logic"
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
	chains map[ID][]Step
	given  map[ID][]logic.Lit
	open   []Step
	// bytes is its size now, and pruned that after the last pruning.
	bytes, pruned int64
}

const bytesPerEntry = 56

// Give records the literals of a clause, unless it is known.
func (t *Trace) Give(id ID, lits []logic.Lit) {
	if _, known := t.given[id]; known || t.chains[id] != nil {
		return
	}
	if t.given == nil {
		t.given = map[ID][]logic.Lit{}
	}
	t.given[id] = slices.Clone(lits)
	t.bytes += bytesPerEntry + 4*int64(len(lits))
}

// Resolve adds a step to the open chain.
func (t *Trace) Resolve(antecedent ID, pivot logic.Lit) {
	t.open = append(t.open, Step{antecedent, pivot})
}

// Derive ends the open chain.
func (t *Trace) Derive(id ID) {
	if t.chains == nil {
		t.chains = map[ID][]Step{}
	}
	t.bytes += bytesPerEntry + 8*int64(len(t.open))
	t.chains[id], t.open = slices.Clone(t.open), t.open[:0]
}

// Chain returns the derivation of a clause, or nil if it is given.
func (t *Trace) Chain(id ID) []Step { return t.chains[id] }

// Given returns the literals of a given clause.
func (t *Trace) Given(id ID) []logic.Lit { return t.given[id] }

// Bytes estimates the memory in use.
func (t *Trace) Bytes() int64 { return t.bytes }

func (t *Trace) reach(roots []ID) map[ID]bool {
	reached := map[ID]bool{}
	for stack := roots; len(stack) > 0; {
		id := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		reached[id] = true
		for _, s := range t.chains[id] {
			if !reached[s.Antecedent] {
				reached[s.Antecedent], stack = true, append(stack, s.Antecedent)
			}
		}
	}
	return reached
}

// Core returns a clause and all that it rests on, ascending.
func (t *Trace) Core(root ID) []ID { return slices.Sorted(maps.Keys(t.reach([]ID{root}))) }

// Prune forgets what no live clause rests on, once the trace has grown by half since the last time.
func (t *Trace) Prune(live func() []ID) {
	if t.bytes < t.pruned+t.pruned/2 {
		return
	}
	reached := t.reach(live())
	for id, chain := range t.chains {
		if !reached[id] {
			t.bytes -= bytesPerEntry + 8*int64(len(chain))
			delete(t.chains, id)
		}
	}
	for id, lits := range t.given {
		if !reached[id] {
			t.bytes -= bytesPerEntry + 4*int64(len(lits))
			delete(t.given, id)
		}
	}
	t.pruned = t.bytes
}
