package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"qprep/internal/logic"
	"qprep/internal/memory"
	"qprep/internal/proof"
	"qprep/internal/work"
	"qprep/qdimacs"
)

// Half of the 32-bit ranges is left for growth.
const (
	maxWords = math.MaxUint32 / 2
	maxVars  = 1 << 29
)

const unbound Level = math.MaxUint32

// Load builds the working formula: tautologies and repeated literals are
// dropped, and clauses reduced. It also returns the input's size.
func Load(in *qdimacs.Formula, config Config, meter *work.Meter) (*Formula, Counts, error) {
	f := &Formula{Meter: meter, Tally: &Tally{}, config: config}
	index, err := f.loadPrefix(in)
	if err != nil {
		return nil, Counts{}, err
	}
	words := in.Matrix.Literals() + headerWords*in.Matrix.Len()
	if words > maxWords || f.Vars() > maxVars {
		return nil, Counts{}, fmt.Errorf("%w for 32-bit clause references", qdimacs.ErrTooLarge)
	}
	size := f.inputCounts(in)
	// Room that is never touched costs only address space, unless that is limited.
	if config.MaxBytes <= 0 {
		words += words / 2
	}
	f.arena = memory.Make[Lit](0, words+words/3)
	f.flags, f.values = make([]varFlags, f.Vars()), make([]logic.Value, f.Vars())
	f.marks, f.touched = make([]bool, 2*f.Vars()), make([]Topic, 2*f.Vars())
	f.TouchAll(allTopics)
	for v, level := range f.levels {
		if config.KeepOuter && level == f.outer {
			f.flags[v] = frozen
		}
	}
	var lits []Lit
	for clause := range in.Matrix.All() {
		lits = lits[:0]
		for _, l := range clause {
			lits = append(lits, index.of(l.Var()).Pos().NotIf(l < 0))
		}
		if f.loadClause(lits); f.refuted {
			break
		}
	}
	f.index()
	f.suspectAllPure()
	return f, size, nil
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
		if clause = f.reduce(clause); !f.refuted {
			f.store(clause)
		}
	}
}

// numbering maps the input's numbers to dense variables: by a table where the
// numbers are dense enough, by a map where they are not.
type numbering struct {
	table  []Var
	sparse map[qdimacs.Var]Var
}

func (n *numbering) of(number qdimacs.Var) Var {
	if n.sparse != nil {
		return n.sparse[number]
	}
	return n.table[number]
}

func (n *numbering) set(number qdimacs.Var, v Var) {
	if n.sparse != nil {
		n.sparse[number] = v
	} else {
		n.table[number] = v
	}
}

// number gives the variables of the blocks their dense indices, in ascending
// order of their numbers, and returns these.
func (n *numbering) number(blocks []qdimacs.Block, largest qdimacs.Var) []qdimacs.Var {
	count := 0
	for _, b := range blocks {
		count += len(b.Vars)
	}
	if int(largest) < 8*count+1024 {
		n.table = make([]Var, int(largest)+1)
	} else {
		n.sparse = make(map[qdimacs.Var]Var, count)
	}
	for _, b := range blocks {
		for _, number := range b.Vars {
			n.set(number, 1)
		}
	}
	numbers := slices.AppendSeq(make([]qdimacs.Var, 0, count), maps.Keys(n.sparse))
	slices.Sort(numbers)
	for number, used := range n.table {
		if used == 1 {
			numbers = append(numbers, qdimacs.Var(number))
		}
	}
	for v, number := range numbers {
		n.set(number, Var(v))
	}
	return numbers
}

func (f *Formula) loadPrefix(in *qdimacs.Formula) (*numbering, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	blocks, largest, index := in.Blocks(), in.MaxVar(), &numbering{}
	numbers := index.number(blocks, largest)
	f.names = names{numbers: numbers, inputs: len(numbers), largest: largest, last: largest}
	f.levels = slices.Repeat([]Level{unbound}, len(numbers))
	f.input.Quantifier = qdimacs.Exists
	if len(blocks) > 0 {
		f.input = blocks[0]
	}
	if f.input.Quantifier == qdimacs.ForAll {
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
		if size.Blocks = max(size.Blocks, int(level-f.outer)+1); level.Universal() {
			size.Universals++
		}
	}
	return size
}
