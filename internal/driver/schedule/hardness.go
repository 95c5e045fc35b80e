package schedule

import (
	"math/bits"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/formula"
)

// Hardness estimates the binary logarithm of a solver's running time, in hundredths. It is good
// only for comparing different forms of the same formula. Its coefficients were fitted to the times
// of DepQBF and of qprep's search engine on encodings of board games. The solver Qesto was also
// faster on the formulas that the estimate prefers, so the estimate does not depend on the kind of
// solver.
type Hardness int

// HardnessOf returns the hardness of a formula of the given size.
func HardnessOf(c formula.Counts) Hardness {
	// The logarithm of the size is approximated by linear interpolation in integer arithmetic, so
	// that every machine computes the same result.
	size := c.Literals + tuning.SmallSize
	doublings := bits.Len(uint(size)) - 1
	remainder := int64(size - 1<<doublings)
	ofSize := tuning.HardnessPerDoubling*Hardness(doublings) +
		Hardness(tuning.HardnessPerDoubling*remainder>>doublings)
	ofPrefix := tuning.HardnessPerUniversal*Hardness(c.Universals) +
		tuning.HardnessPerBlock*Hardness(c.Blocks)
	return ofSize + ofPrefix
}

// circuitHardness returns the estimated hardness of a circuit. Each input of a gate counts as three
// literals, as in the Tseitin encoding.
func circuitHardness(c circuit.Circuit) Hardness {
	blocks := c.Blocks()
	counts := formula.Counts{Blocks: len(blocks), Literals: 3 * c.Edges()}
	for level, block := range blocks {
		if logic.Level(level).Universal() {
			counts.Universals += len(block)
		}
	}
	return HardnessOf(counts)
}

// hardness returns the hardness of the working formula.
func (r *Run) hardness() Hardness {
	if !r.F.Linear() {
		return HardnessOf(r.F.Counts()) + tuning.HardnessOfDQBF
	}
	return HardnessOf(r.F.Counts())
}

// clearlyBelow reports whether h is much lower than `other`. The required difference is large
// enough to justify restarting the solving engines on the easier formula.
func (h Hardness) clearlyBelow(other Hardness) bool { return h+tuning.ClearlyEasier <= other }
