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

const (
	// maxExhaustiveInputs is the most inputs for which CheckFunctions tries all assignments.
	maxExhaustiveInputs = 12
	// A batch is 2^batchBits assignments that are simulated at once, one in each bit of a uint64.
	batchBits = 6
	batchSize = 1 << batchBits
)

// CheckFunctions returns an error if a certificate for a small formula is wrong. No function may
// read a variable that is inner to the function's own variable. The functions must win against
// every assignment of the losing player's variables. If there are more than 4,096 such assignments,
// only 4,096 random ones are tried.
func CheckFunctions(f *qdimacs.Formula, c *aiger.Circuit, truth qdimacs.Truth) error {
	variables := map[string]qdimacs.Var{}
	ports := slices.Concat(c.Inputs, c.Outputs)
	for _, port := range ports {
		v, err := strconv.Atoi(port.Name)
		if err != nil {
			return fmt.Errorf("the port %q is not named by a variable's number", port.Name)
		}
		variables[port.Name] = qdimacs.Var(v)
	}
	if err := checkDependencies(f, c, variables); err != nil {
		return err
	}
	// expected is the value that the matrix must have under each assignment of a batch, one bit for
	// each assignment. It is all ones for a true formula, and zero for a false formula.
	var expected uint64
	if truth == qdimacs.True {
		expected = math.MaxUint64
	}
	random := rand.New(rand.NewPCG(1, 1))
	batches := 1 << max(min(len(c.Inputs), maxExhaustiveInputs)-batchBits, 0)
	for batch := range batches {
		words := simulate(c, batch, random)
		values := map[qdimacs.Lit]uint64{}
		for _, port := range ports {
			l := qdimacs.Lit(variables[port.Name])
			values[l] = words.of(port.Lit)
			values[-l] = ^words.of(port.Lit)
		}
		if satisfyingPlays(f, values) != expected {
			return errors.New("some play beats the functions")
		}
	}
	return nil
}

// checkDependencies returns an error if a function of the certificate reads a variable that is
// inner to the function's own variable.
func checkDependencies(f *qdimacs.Formula, c *aiger.Circuit, variables map[string]qdimacs.Var) error {
	blockOf := map[qdimacs.Var]int{}
	for i, b := range Prefix(f) {
		for _, v := range b.Vars {
			blockOf[v] = i
		}
	}
	// innermost gives, for each node of the certificate, the index of the innermost quantifier
	// block from which the node reads a variable.
	innermost := make([]int, c.Graph.Len())
	for _, in := range c.Inputs {
		innermost[in.Lit.Node()] = blockOf[variables[in.Name]]
	}
	for node := range innermost {
		if a, b, isGate := c.Graph.Gate(logic.Node(node)); isGate {
			innermost[node] = max(innermost[a.Node()], innermost[b.Node()])
		}
	}
	for _, out := range c.Outputs {
		if innermost[out.Lit.Node()] > blockOf[variables[out.Name]] {
			return fmt.Errorf("variable %s reads an inner one", out.Name)
		}
	}
	return nil
}

// nodeWords holds 64 bits for each node of a circuit. Bit i is the node's value under assignment i
// of the 64 assignments that are simulated together.
type nodeWords []uint64

func (words nodeWords) of(l aiger.Lit) uint64 {
	if l&1 == 1 {
		return ^words[l.Node()]
	}
	return words[l.Node()]
}

// simulate evaluates the circuit on a batch of 64 assignments of its inputs. If there are few
// inputs, the assignments are numbered consecutively across batches, and input i gets bit i of the
// assignment's number. Otherwise the values are random.
func simulate(c *aiger.Circuit, batch int, random *rand.Rand) nodeWords {
	words := make(nodeWords, c.Graph.Len())
	for i, in := range c.Inputs {
		if len(c.Inputs) > maxExhaustiveInputs {
			words[in.Lit.Node()] = random.Uint64()
			continue
		}
		for bit := range batchSize {
			play := batchSize*batch + bit
			words[in.Lit.Node()] |= uint64(play>>i&1) << bit
		}
	}
	for node := range words {
		if a, b, isGate := c.Graph.Gate(logic.Node(node)); isGate {
			words[node] = words.of(a) & words.of(b)
		}
	}
	return words
}

// satisfyingPlays evaluates the matrix under 64 assignments at once. Bit i of the result is set if
// assignment i satisfies the matrix.
func satisfyingPlays(f *qdimacs.Formula, values map[qdimacs.Lit]uint64) uint64 {
	matrix := uint64(math.MaxUint64)
	for clause := range f.Matrix.All() {
		var satisfied uint64
		for _, l := range clause {
			satisfied |= values[l]
		}
		matrix &= satisfied
	}
	return matrix
}
