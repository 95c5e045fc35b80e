package schedule

import (
	"math/bits"

	"qprep/internal/base/tuning"
	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
)

// hardness estimates the logarithm of a solver's time, in hundredths of a doubling. It
// only compares forms of one formula.
type hardness int

func hardnessOf(c formula.Counts) hardness {
	// The logarithm is taken in whole numbers, which round alike on every machine.
	size := c.Literals + tuning.SmallSize
	doublings := bits.Len(uint(size)) - 1
	between := hardness(int64(tuning.HardnessPerDoubling) * int64(size-1<<doublings) >> doublings)
	return tuning.HardnessPerUniversal*hardness(c.Universals) + tuning.HardnessPerBlock*hardness(c.Blocks) + tuning.HardnessPerDoubling*hardness(doublings) + between
}

func ceilingFor(input formula.Counts) int {
	return max(tuning.MaxGrowth*input.Literals, tuning.AnySize)
}

func circuitHardness(c circuit.Circuit) hardness {
	blocks := c.Blocks()
	counts := formula.Counts{Blocks: len(blocks), Literals: 3 * c.Edges()}
	for level := 1; level < len(blocks); level += 2 {
		counts.Universals += len(blocks[level])
	}
	return hardnessOf(counts)
}
