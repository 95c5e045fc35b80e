package oracle

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// CheckFunctions reports what is wrong with a certificate for a small formula. It plays the functions against all
// plays of the loser, or against 4,096 random ones if there are more, and follows what each reads.
func CheckFunctions(f *qdimacs.Formula, c *aiger.Circuit, truth qdimacs.Truth) error {
	const maxInputs = 12
	block := map[qdimacs.Var]int{}
	number := func(port aiger.Port) qdimacs.Var { v, _ := strconv.Atoi(port.Name); return qdimacs.Var(v) }
	for i, b := range Prefix(f) {
		for _, v := range b.Vars {
			block[v] = i
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	reads := make([]int, c.Graph.Len())
	words := make([]uint64, c.Graph.Len())
	word := func(l aiger.Lit) uint64 { return words[l.Node()] ^ -uint64(l&1) }
	for batch := range 1 << max(min(len(c.Inputs), maxInputs)-6, 0) {
		for i, in := range c.Inputs {
			reads[in.Lit.Node()], words[in.Lit.Node()] = block[number(in)], random.Uint64()
			for play := 0; play < 64 && len(c.Inputs) <= maxInputs; play++ {
				words[in.Lit.Node()] = words[in.Lit.Node()]<<1 | uint64((64*batch+play)>>i&1)
			}
		}
		for node := range words {
			if a, b, isGate := c.Graph.Gate(logic.Node(node)); isGate {
				words[node] = word(a) & word(b)
				reads[node] = max(reads[a.Node()], reads[b.Node()])
			}
		}
		values := map[qdimacs.Lit]uint64{}
		for _, port := range slices.Concat(c.Inputs, c.Outputs) {
			if reads[port.Lit.Node()] > block[number(port)] {
				return fmt.Errorf("variable %s reads an inner one", port.Name)
			}
			values[qdimacs.Lit(number(port))], values[-qdimacs.Lit(number(port))] = word(port.Lit), ^word(port.Lit)
		}
		if satisfied(f, values) != map[qdimacs.Truth]uint64{qdimacs.True: math.MaxUint64}[truth] {
			return errors.New("some play beats the functions")
		}
	}
	return nil
}

// satisfied returns the plays, a bit each, that satisfy the matrix.
func satisfied(f *qdimacs.Formula, values map[qdimacs.Lit]uint64) uint64 {
	all := ^uint64(0)
	for clause := range f.Matrix.All() {
		var some uint64
		for _, l := range clause {
			some |= values[l]
		}
		all &= some
	}
	return all
}
