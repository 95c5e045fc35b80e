package formula

import (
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

// Half of the 32-bit ranges is left for growth.
const (
	maxWords = math.MaxUint32 / 2
	maxVars  = 1 << 29
)

var errTooLarge = fmt.Errorf("%w for 32-bit clause references", qdimacs.ErrTooLarge)

const unbound Level = math.MaxUint32

// Load builds the working formula from the clauses of a problem: tautologies and repeated literals are
// dropped, and clauses reduced. It also returns the input's size.
func Load(in *problem.Problem, config Config, meter *work.Meter) (*Formula, Counts, error) {
	f := &Formula{Meter: meter, Tally: &Tally{}, config: config, Ceiling: math.MaxInt}
	f.Proof, f.Memory = Proof{f}, Memory{f: f, share: config.Memory.Open()}
	words := in.Matrix.Literals() + headerWords*in.Matrix.Len()
	if words > maxWords {
		return nil, Counts{}, errTooLarge
	}
	// The arena comes before any scratch space. If it began where some was freed, the
	// runtime would clear all of it, and so page in its room for growth too.
	f.arena = make([]Lit, 0, words+f.spare(words))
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
	f.flags, f.values = make([]varFlags, f.Vars()), make([]logic.Value, f.Vars())
	f.fates = make([]Fate, f.Vars())
	f.marks.Fit(f)
	f.touched = slices.Repeat([]topics{allTopics}, 2*f.Vars())
	if config.Outer != nil {
		f.Names.Outer = *config.Outer
	}
	for _, number := range config.Frozen {
		f.flags[index.of(number)] = frozen
	}
	f.defineGates(index)
	var lits []Lit
	for clause := range in.Matrix.All() {
		if f.refuted {
			break
		}
		lits = index.translate(lits[:0], clause)
		f.loadClause(lits)
	}
	f.recount()
	f.index()
	f.suspectAllPure()
	if !f.Linear() {
		f.MergeBlocks()
	}
	f.Memory.Settle()
	return f, size, nil
}

// spare returns the room for growth that an array of that many words starts with. It
// costs only address space until it is used, unless that is limited.
func (f *Formula) spare(words int) int {
	if int64(words)*32 > f.Memory.Room() {
		return words / 3
	}
	return words
}

func (f *Formula) loadClause(lits []Lit) {
	clause, tautology := f.clean(lits)
	if !tautology && (len(clause) < len(lits) || len(lits) == 0) {
		f.log(proof.Add, logic.NoLit, clause)
	}
	if tautology || len(clause) < len(lits) {
		f.log(proof.Delete, logic.NoLit, lits)
	}
	if !tautology {
		clause = f.reduce(clause)
		if !f.refuted {
			f.store(clause)
		}
	}
}

func (f *Formula) loadPrefix(in *qdimacs.Formula) (*numbering, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	blocks := in.Blocks()
	largest := in.MaxVar()
	index := &numbering{}
	numbers := index.number(blocks, largest)
	f.Names = Names{numbers: numbers, inputs: len(numbers), fresh: problem.FreshAfter(largest, slices.Clip(numbers))}
	f.levels = make([]Level, len(numbers))
	for v := range f.levels {
		f.levels[v] = unbound
	}
	f.Names.Outer.Quantifier = qdimacs.Exists
	if len(blocks) > 0 {
		f.Names.Outer = blocks[0]
	}
	if f.Names.Outer.Quantifier == qdimacs.ForAll {
		f.outer = 1
	}
	for i, b := range blocks {
		for _, number := range b.Vars {
			v := index.of(number)
			if f.levels[v] != unbound {
				return nil, fmt.Errorf("variable %d is quantified twice", number)
			}
			f.levels[v] = f.outer + Level(i)
		}
	}
	return index, nil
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

func (f *Formula) defineGates(index *numbering) {
	gates := f.config.Gates
	f.config.Gates = nil
	if gates == nil || !f.Needs(evidence.Herbrand) {
		return
	}
	for output, inputs := range gates {
		if l := index.of(output).Pos(); slices.Contains(inputs, 0) {
			f.DefineAnd(l.Not(), nil)
		} else {
			f.DefineAnd(l, index.translate(nil, inputs))
		}
	}
	f.Rules.Gates = f.Rules.Len()
}
