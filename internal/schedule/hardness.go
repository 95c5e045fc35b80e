package schedule

import (
	"math/bits"

	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
)

// hardness estimates the logarithm of a solver's time, in hundredths of a doubling. It
// only compares forms of one formula.
type hardness int

// The weights are fitted to runs of search solvers on games, after each number of
// expansions. Learning keeps a universal from doubling the time; a whole block costs
// extra, since its variables keep cubes from being reduced; and size counts more than
// once, but hardly while the formula is small.
const (
	perUniversal hardness = 50
	perBlock     hardness = 50 // of either kind
	perDoubling  hardness = 150
	smallSize             = 10_000 // literals
)

// manyUniversals is where the estimate ends. A solver finishes a formula with more only if
// most of them do not matter, and then a few less do not make up for any growth.
const manyUniversals = 2000

func hardnessOf(c formula.Counts) hardness {
	// The logarithm is taken in whole numbers, which round alike on every machine.
	size := c.Literals + smallSize
	doublings := bits.Len(uint(size)) - 1
	between := hardness(int64(perDoubling) * int64(size-1<<doublings) >> doublings)
	return perUniversal*hardness(c.Universals) + perBlock*hardness(c.Blocks) + perDoubling*hardness(doublings) + between
}

// An undecided result has at most maxGrowth times the input's literals, or anySize.
const (
	maxGrowth = 10
	anySize   = 100_000
)

func ceilingFor(input formula.Counts) int { return max(maxGrowth*input.Literals, anySize) }

func circuitHardness(c circuit.Circuit) hardness {
	blocks := c.Blocks()
	counts := formula.Counts{Blocks: len(blocks), Literals: 3 * c.Edges()}
	for level := 1; level < len(blocks); level += 2 {
		counts.Universals += len(blocks[level])
	}
	return hardnessOf(counts)
}
