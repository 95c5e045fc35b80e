package schedule

import (
	"math/bits"

	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/formula"
)

// Hardness estimates the logarithm of a solver's time, in hundredths of a doubling. It
// only compares forms of one formula.
type Hardness int

// HardnessOf returns that of a formula of some size.
func HardnessOf(c formula.Counts) Hardness {
	// The logarithm is taken in whole numbers, which round alike on every machine.
	size := c.Literals + tuning.SmallSize
	doublings := bits.Len(uint(size)) - 1
	between := Hardness(int64(tuning.HardnessPerDoubling) * int64(size-1<<doublings) >> doublings)
	return tuning.HardnessPerUniversal*Hardness(c.Universals) + tuning.HardnessPerBlock*Hardness(c.Blocks) + tuning.HardnessPerDoubling*Hardness(doublings) + between
}

func ceilingFor(input formula.Counts) int {
	return max(tuning.MaxGrowth*input.Literals, tuning.AnySize)
}

func circuitHardness(c circuit.Circuit) Hardness {
	blocks := c.Blocks()
	counts := formula.Counts{Blocks: len(blocks), Literals: 3 * c.Edges()}
	for level := 1; level < len(blocks); level += 2 {
		counts.Universals += len(blocks[level])
	}
	return HardnessOf(counts)
}

// Hardness returns that of the formula as it is.
func (r *Run) Hardness() Hardness {
	if !r.F.Linear() {
		return HardnessOf(r.F.Counts()) + tuning.HardnessOfDQBF
	}
	return HardnessOf(r.F.Counts())
}

// ClearlyBelow reports whether a formula is so much easier than another that engines should start anew.
func (h Hardness) ClearlyBelow(other Hardness) bool { return h+tuning.ClearlyEasier <= other }
