package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// These constants bound the size of the input. They leave half of the range of clause references
// and of literals for the formula to grow into.
const (
	maxWords = math.MaxUint32 / 2
	maxVars  = 1 << 29
)

// errTooLarge reports an input that exceeds maxWords or maxVars. It does not wrap
// qdimacs.ErrTooLarge, because that error suggests a limit which an option can raise, and these two
// limits are fixed.
var errTooLarge = errors.New("input is too large for 32-bit clause references")

// Load builds the working formula from the clauses of a problem. It drops tautologies and repeated
// literals, and applies universal reduction. It also returns the size that the input had before
// these simplifications.
func Load(in *problem.Problem, config Config, meter *work.Meter) (*Formula, Counts, error) {
	f := &Formula{Meter: meter, Tally: &Tally{ID: NoTally}, Ceiling: math.MaxInt, config: config}
	f.Proof = Proof{f: f}
	f.Memory = Memory{f: f, share: config.Memory.Open()}
	words := in.Matrix.Literals() + headerWords*in.Matrix.Len()
	if words > maxWords {
		return nil, Counts{}, errTooLarge
	}
	// The clause arena is allocated before any temporary table, so that the arena gets fresh
	// memory. If the arena reused the memory of a freed table, the Go runtime would zero the whole
	// arena, and even its unused capacity would occupy physical memory.
	f.arena = make([]Lit, 0, words+f.spareCapacity(words))
	index, err := f.loadPrefix(&in.Formula)
	if err != nil {
		return nil, Counts{}, err
	}
	if f.Vars() > maxVars {
		return nil, Counts{}, errTooLarge
	}
	size := f.inputCounts(&in.Formula)
	if in.IsDQBF() {
		f.loadSets(in, index)
	}
	f.allocateTables()
	if config.Outer != nil {
		f.Names.Outer = *config.Outer
	}
	for _, number := range config.Frozen {
		f.flags[index.variable(number)] = frozen
	}
	f.defineInputGates(index)
	f.loadMatrix(&in.Matrix, index)
	f.rebuildLists()
	if !f.Linear() {
		f.MergeBlocks()
	}
	f.Memory.Settle()
	return f, size, nil
}

// spareCapacity returns how much extra capacity to allocate for an array of the given number of
// words. Unused capacity costs only address space, so the result is large unless memory is tight.
func (f *Formula) spareCapacity(words int) int {
	if int64(words)*32 > f.Memory.Room() {
		return words / 3
	}
	return words
}

// loadPrefix creates the variables and gives them the levels of a linear prefix.
func (f *Formula) loadPrefix(in *qdimacs.Formula) (*numbering, error) {
	const unbound Level = math.MaxUint32
	if err := in.Validate(); err != nil {
		return nil, err
	}
	blocks := in.Blocks()
	largest := in.MaxVar()
	index, numbers := newNumbering(blocks, largest)
	f.Names = Names{
		Outer:   qdimacs.Block{Quantifier: qdimacs.Exists},
		numbers: numbers,
		inputs:  len(numbers),
		fresh:   problem.FreshAfter(largest, slices.Clip(numbers)),
	}
	if len(blocks) > 0 {
		f.Names.Outer = blocks[0]
	}
	if f.Names.Outer.Quantifier == qdimacs.ForAll {
		f.outer = 1
	}
	f.levels = make([]Level, len(numbers))
	for v := range f.levels {
		f.levels[v] = unbound
	}
	for i, block := range blocks {
		for _, number := range block.Vars {
			v := index.variable(number)
			if f.levels[v] != unbound {
				return nil, fmt.Errorf("variable %d is quantified twice", number)
			}
			f.levels[v] = f.outer + Level(i)
		}
	}
	return index, nil
}

func (f *Formula) allocateTables() {
	f.flags = make([]varFlags, f.Vars())
	f.values = make([]logic.Value, f.Vars())
	f.fates = make([]Fate, f.Vars())
	f.marks.Fit(f)
	f.touched = slices.Repeat([]topics{allTopics}, 2*f.Vars())
}

func (f *Formula) inputCounts(in *qdimacs.Formula) Counts {
	size := Counts{Variables: f.Vars(), Clauses: in.Matrix.Len(), Literals: in.Matrix.Literals()}
	for _, level := range f.levels {
		size.Blocks = max(size.Blocks, int(level-f.outer)+1)
		if level.Universal() {
			size.Universals++
		}
	}
	return size
}

// defineInputGates records a definition for each gate of the input, if the input is a circuit.
// Herbrand functions need these definitions.
func (f *Formula) defineInputGates(index *numbering) {
	gates := f.config.Gates
	// The reference to the iterator is dropped, because it would keep the whole input circuit in
	// memory.
	f.config.Gates = nil
	if gates == nil || !f.Needs(evidence.Herbrand) {
		return
	}
	for number, inputs := range gates {
		output := index.variable(number).Pos()
		if slices.Contains(inputs, 0) {
			// The input 0 is the constant false, so the gate is false. To record that, the gate's
			// negation is defined as the empty conjunction, which is true.
			f.DefineAnd(output.Not(), nil)
		} else {
			f.DefineAnd(output, index.appendLits(nil, inputs))
		}
	}
	f.Rules.Gates = f.Rules.Len()
}

// loadMatrix stores the input's clauses in the arena, but does not fill the occurrence lists. It
// stops after a clause that is empty or reduces to the empty clause.
func (f *Formula) loadMatrix(matrix *qdimacs.Matrix, index *numbering) {
	var lits []Lit
	for clause := range matrix.All() {
		if f.refuted {
			return
		}
		lits = index.appendLits(lits[:0], clause)
		f.loadClause(lits)
	}
}

func (f *Formula) loadClause(lits []Lit) {
	clause, tautology := f.deduplicate(lits)
	switch {
	case tautology:
		f.log(proof.Delete, logic.NoLit, lits)
		return
	case len(clause) < len(lits):
		f.log(proof.Add, logic.NoLit, clause)
		f.log(proof.Delete, logic.NoLit, lits)
	case len(clause) == 0:
		// The input has an empty clause. The proof adds the clause again, because a refutation must
		// end with a line that adds the empty clause.
		f.log(proof.Add, logic.NoLit, clause)
	}
	clause = f.reduce(clause)
	if !f.refuted {
		f.store(clause)
	}
}
