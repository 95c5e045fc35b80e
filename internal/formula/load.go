package formula

import (
	"fmt"
	"math"
	"math/bits"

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

// tooLarge is no variable, which would be formatted at the start of every run.
func tooLarge() error { return fmt.Errorf("%w for 32-bit clause references", qdimacs.ErrTooLarge) }

const unbound Level = math.MaxUint32

// Load builds the working formula: tautologies and repeated literals are
// dropped, and clauses reduced. It also returns the input's size.
func Load(in *qdimacs.Formula, config Config, meter *work.Meter) (*Formula, Counts, error) {
	f := &Formula{Meter: meter, Tally: &Tally{}, config: config}
	words := in.Matrix.Literals() + headerWords*in.Matrix.Len()
	if words > maxWords {
		return nil, Counts{}, tooLarge()
	}
	// The arena comes before any scratch space. If it began where some was freed, the
	// runtime would clear all of it, and so page in its room for growth too.
	f.arena = memory.Make[Lit](words, words+f.spare(words))[:0]
	index, err := f.loadPrefix(in)
	if err != nil {
		return nil, Counts{}, err
	}
	if f.Vars() > maxVars {
		return nil, Counts{}, tooLarge()
	}
	size := f.inputCounts(in)
	f.flags, f.values = memory.Table[varFlags](f.Vars()), memory.Table[logic.Value](f.Vars())
	f.marks.Fit(f)
	f.touched = memory.Table[Topic](2 * f.Vars())
	f.TouchAll(allTopics)
	for v, level := range f.levels {
		if config.KeepOuter && level == f.outer {
			f.flags[v] = frozen
		}
	}
	if !f.manyVars() {
		f.occurrences.lists = memory.Table[list](2 * f.Vars())
	}
	f.loadMatrix(&in.Matrix, index)
	f.firstIndex()
	f.suspectAllPure()
	return f, size, nil
}

// spare returns the room for growth that an array of that many words starts with.
// In a large one it costs only address space until it is used, unless that is
// limited. A small one would pay for it in huge pages, and is cheap to copy.
func (f *Formula) spare(words int) int {
	const large = 1 << 20
	switch {
	case words < large:
		return 0
	case f.config.MaxBytes > 0:
		return words / 3
	default:
		return words
	}
}

func (f *Formula) loadMatrix(matrix *qdimacs.Matrix, index *numbering) {
	batch := make([][]qdimacs.Lit, 0, 128)
	for clause := range matrix.All() {
		if batch = append(batch, clause); len(batch) < cap(batch) {
			continue
		}
		if f.manyVars() {
			f.fetchForLoading(batch, index)
		}
		f.loadClauses(batch, index)
		batch = batch[:0]
	}
	f.loadClauses(batch, index)
}

// loadClauses writes each clause to the end of the arena, which has room for all. If
// one may need cleaning or reducing, it is taken from there the long way.
func (f *Formula) loadClauses(clauses [][]qdimacs.Lit, index *numbering) {
	if f.refuted {
		return
	}
	for _, clause := range clauses {
		c := len(f.arena)
		words := f.arena[c : c+headerWords+len(clause)]
		lits := words[headerWords:]
		vars, deepest := index.translate(lits, clause, f.levels)
		if len(lits) == 0 || deepest.Universal() || bits.OnesCount64(vars) < len(lits) && f.repeats(lits) {
			if f.loadClause(lits); f.refuted {
				return
			}
			continue
		}
		words[0], words[flagsWord], words[signatureWord] = Lit(len(lits)), 0, Lit(vars|vars>>32)
		f.arena = f.arena[:c+len(words)]
		f.clauses++
		f.literals += len(lits)
		f.occurrences.count(lits)
	}
}

// repeats reports whether a variable occurs twice.
func (f *Formula) repeats(lits []Lit) bool {
	f.marks.Reset()
	for _, l := range lits {
		f.marks.Add(l.Var().Pos())
	}
	return len(f.marks.Lits()) < len(lits)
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
			f.occurrences.count(clause)
		}
	}
}

func (f *Formula) loadPrefix(in *qdimacs.Formula) (*numbering, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	blocks, largest, index := in.Blocks(), in.MaxVar(), &numbering{}
	numbers := index.number(blocks, largest)
	index.dense.summarize(f.cache())
	f.names = names{numbers: numbers, inputs: len(numbers), largest: largest, last: largest}
	f.levels = memory.Table[Level](len(numbers))
	for v := range f.levels {
		f.levels[v] = unbound
	}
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
