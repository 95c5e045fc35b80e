// Package decision fits decision trees to samples. The expansion and instantiation engines use
// the trees to generalise the moves that they have seen into a guess at a player's functions.
//
// A feature is a variable that the function may read. A sample is one assignment of the features.
package decision

import (
	"math"
	"math/bits"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// Column holds the value of one variable in each sample, one bit for each sample.
type Column []uint64

// Set gives the variable a value in a sample.
func (c *Column) Set(sample int, value bool) {
	*c = logic.Extend(*c, sample/64+1)
	(*c)[sample/64] &^= 1 << (sample % 64)
	if value {
		(*c)[sample/64] |= 1 << (sample % 64)
	}
}

// Samples is a table with one column for each feature, and Count rows.
type Samples struct {
	Count    int
	Features []Column
}

// Tree is either a test of one feature with two subtrees, or a leaf with a value.
// The nil tree is the leaf false.
type Tree struct {
	feature         int
	then, otherwise *Tree
	value           bool
}

const noFeature = -1

// subset selects some of the 64 samples that share one word of a column.
type subset struct {
	word int
	mask uint64
}

// Fit returns a tree that gives each sample its wanted value. The tree can be wrong on a sample
// only if another sample has equal features but another wanted value, or if the meter is spent.
// Fit returns t itself if t already fits, so that a function which is right stays as it is.
func (t *Tree) Fit(s Samples, wanted Column, meter *work.Meter) *Tree {
	var all []subset
	fits := true
	for word := 0; 64*word < s.Count; word++ {
		unusedBits := max(64*(word+1)-s.Count, 0)
		samples := subset{word: word, mask: math.MaxUint64 >> unusedBits}
		all = append(all, samples)
		fits = fits && t.predict(s, samples) == wanted[word]&samples.mask
	}
	if fits {
		return t
	}
	return grow(s, all, wanted, meter)
}

func (t *Tree) isLeaf() bool { return t == nil || t.then == nil }

func (t *Tree) isTrueLeaf() bool { return t != nil && t.then == nil && t.value }

// predict returns the mask of the samples in a subset for which the tree is true.
func (t *Tree) predict(s Samples, among subset) uint64 {
	if t.isTrueLeaf() {
		return among.mask
	}
	if t.isLeaf() || among.mask == 0 {
		return 0
	}
	feature := s.Features[t.feature][among.word]
	with := subset{word: among.word, mask: among.mask & feature}
	without := subset{word: among.word, mask: among.mask &^ feature}
	return t.then.predict(s, with) | t.otherwise.predict(s, without)
}

// sampleCount counts samples, and the samples among them whose wanted value is true.
type sampleCount struct{ total, trues int }

func (t *sampleCount) add(mask, wanted uint64) {
	t.total += bits.OnesCount64(mask)
	t.trues += bits.OnesCount64(mask & wanted)
}

// impurity is the Gini impurity times the number of samples, scaled to a whole number.
func (t sampleCount) impurity() int { return t.trues * (t.total - t.trues) << 16 / t.total }

// grow builds a tree for some samples. It splits them by the best feature until all samples in
// a leaf have the same wanted value.
func grow(s Samples, among []subset, wanted Column, meter *work.Meter) *Tree {
	var all sampleCount
	for _, samples := range among {
		all.add(samples.mask, wanted[samples.word])
	}
	t := &Tree{feature: noFeature, value: all.trues > 0}
	if all.trues == 0 || all.trues == all.total || meter.Spent() {
		return t
	}
	meter.Add(len(s.Features) * len(among))
	t.feature = bestFeature(s, among, wanted, all)
	if t.feature != noFeature {
		t.then = grow(s, where(among, s.Features[t.feature], true), wanted, meter)
		t.otherwise = grow(s, where(among, s.Features[t.feature], false), wanted, meter)
	}
	return t
}

// bestFeature returns the feature whose split leaves the least impurity, or noFeature if no
// feature separates the samples.
func bestFeature(s Samples, among []subset, wanted Column, all sampleCount) int {
	best := noFeature
	least := math.MaxInt
	for i, feature := range s.Features {
		var with sampleCount
		for _, samples := range among {
			with.add(samples.mask&feature[samples.word], wanted[samples.word])
		}
		if with.total == 0 || with.total == all.total {
			continue
		}
		without := sampleCount{total: all.total - with.total, trues: all.trues - with.trues}
		if impurity := with.impurity() + without.impurity(); impurity < least {
			best = i
			least = impurity
		}
	}
	return best
}

// where returns the samples in which a feature has the given value.
func where(among []subset, feature Column, value bool) (selected []subset) {
	for _, samples := range among {
		if value {
			samples.mask &= feature[samples.word]
		} else {
			samples.mask &^= feature[samples.word]
		}
		if samples.mask != 0 {
			selected = append(selected, samples)
		}
	}
	return selected
}

// Function builds the tree as gates in g. `features` gives the literal of each feature.
func (t *Tree) Function(g *circuit.Graph, features []circuit.Lit) circuit.Lit {
	if t.isLeaf() {
		return circuit.Constant(t.isTrueLeaf())
	}
	return g.Ite(features[t.feature], t.then.Function(g, features), t.otherwise.Function(g, features))
}
