// Package decision fits decision trees to samples, from which the engines guess a player's functions.
package decision

import (
	"math"
	"math/bits"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// Column has the value of one variable in each sample, a bit each.
type Column []uint64

// Set gives the variable a value in a sample.
func (c *Column) Set(sample int, value bool) {
	*c = logic.Extend(*c, sample/64+1)
	(*c)[sample/64] &^= 1 << (sample % 64)
	if value {
		(*c)[sample/64] |= 1 << (sample % 64)
	}
}

// Samples is the values of the features in some samples.
type Samples struct {
	Count    int
	Features []Column
}

// Tree asks for a feature, or is a leaf. nil is the leaf false.
type Tree struct {
	feature         int
	then, otherwise *Tree
	value           bool
}

// word is some of the samples whose bits lie in one word of a column.
type word struct {
	at   int
	mask uint64
}

// Fit returns a tree that gives each sample its wanted value, unless samples with equal features differ in that or
// the meter is spent. It keeps the old tree if that fits, so that functions which are right stay as they are.
func (t *Tree) Fit(s Samples, wanted Column, meter *work.Meter) *Tree {
	var all []word
	fits := true
	for at := 0; 64*at < s.Count; at++ {
		all = append(all, word{at, math.MaxUint64 >> max(64*(at+1)-s.Count, 0)})
		fits = fits && t.predict(s, all[at]) == wanted[at]&all[at].mask
	}
	if fits {
		return t
	}
	return grow(s, all, wanted, meter)
}

// predict returns those of some samples that the tree makes true.
func (t *Tree) predict(s Samples, w word) uint64 {
	switch {
	case t == nil || w.mask == 0 || t.then == nil && !t.value:
		return 0
	case t.then == nil:
		return w.mask
	}
	feature := s.Features[t.feature][w.at]
	return t.then.predict(s, word{w.at, w.mask & feature}) | t.otherwise.predict(s, word{w.at, w.mask &^ feature})
}

// grow splits the samples by the feature that separates their values best, until they agree.
func grow(s Samples, among []word, wanted Column, meter *work.Meter) *Tree {
	var total, trues int
	for _, w := range among {
		total = total + bits.OnesCount64(w.mask)
		trues = trues + bits.OnesCount64(w.mask&wanted[w.at])
	}
	t := &Tree{feature: -1, value: trues > 0}
	least := math.MaxInt
	if trues == 0 || trues == total || meter.Spent() {
		return t
	}
	meter.Add(len(s.Features) * len(among))
	// impurity is Gini's measure of how mixed some values are, in whole numbers.
	impurity := func(total, trues int) int { return trues * (total - trues) << 16 / total }
	for i, feature := range s.Features {
		var with, truesWith int
		for _, w := range among {
			with = with + bits.OnesCount64(w.mask&feature[w.at])
			truesWith = truesWith + bits.OnesCount64(w.mask&feature[w.at]&wanted[w.at])
		}
		if with == 0 || with == total {
			continue
		}
		if mixed := impurity(with, truesWith) + impurity(total-with, trues-truesWith); mixed < least {
			t.feature = i
			least = mixed
		}
	}
	side := func(flip uint64) *Tree {
		var part []word
		for _, w := range among {
			w.mask &= s.Features[t.feature][w.at] ^ flip
			if w.mask != 0 {
				part = append(part, w)
			}
		}
		return grow(s, part, wanted, meter)
	}
	if t.feature >= 0 {
		t.then, t.otherwise = side(0), side(math.MaxUint64)
	}
	return t
}

// Function builds the tree as gates over the features' literals.
func (t *Tree) Function(g *circuit.Graph, features []circuit.Lit) circuit.Lit {
	if t == nil || t.then == nil {
		return circuit.True.NotIf(t == nil || !t.value)
	}
	return g.Ite(features[t.feature], t.then.Function(g, features), t.otherwise.Function(g, features))
}
