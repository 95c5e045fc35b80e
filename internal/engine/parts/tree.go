// Package parts is cube and conquer: it cuts a formula into parts by assigning outermost
// variables, and solves the parts. See Heule, Kullmann, Wieringa and Biere, "Cube and Conquer"
// (HVC 2011).
//
// Example: ∀x y ∃z φ is cut on x into ∀y ∃z φ[0/x] and ∀y ∃z φ[1/x]. The formula is false as soon
// as one part is false, and true once both are true. A cut on an existential is the dual.
//
// Soundness: a variable is cut only if it is in the outermost block of its part. In a DQBF it must
// be an existential that depends on nothing, or a universal that all existentials depend on.
//
// Cost: each cut takes a look-ahead and two fast simplifications, and each open part is a copy of
// the formula. Solving in parts pays where one easy part settles the formula, as when a ∀∃ formula
// has few counterexamples. The Engine joins long runs that need no proof or certificate. The
// command split only grows the Tree.
package parts

import (
	"cmp"
	"context"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// Request holds the options for one call of Cutter.Simplify.
type Request struct {
	// Assume lists literals that are set to true before the formula is simplified.
	Assume []qdimacs.Lit
	// Map asks for Simplified.Map, which translates winning moves of the simplified formula back.
	Map bool
	// NoTechniques turns off all preprocessing techniques. The problem is only loaded, which
	// normalises its clauses.
	NoTechniques bool
	// ToCircuit asks for the result as a circuit.
	ToCircuit bool
}

// Simplified is the result of a simplification.
type Simplified struct {
	Problem *problem.Problem
	Truth   qdimacs.Truth
	// Map, if requested, turns a winning move for Problem into a winning move for the
	// simplification's input.
	Map *answermap.Map
	// Hardness estimates how hard Problem is to solve. The value is meaningful only for comparing
	// subformulas that were split off the same formula.
	Hardness int
	// Ticks is the work that the simplification took.
	Ticks work.Ticks
}

// Cutter holds the callbacks and resources that are needed to split a subformula on a variable.
type Cutter struct {
	// Context cancels the work of splitting. When it ends, the look-ahead that chooses a variable
	// is interrupted, and Tree.Grow returns.
	Context  context.Context
	Simplify func(*problem.Problem, Request) (Simplified, error)
	// Account is the memory budget from which the look-ahead for a splitting variable reserves its
	// memory.
	Account *work.Memory
}

// Part is the simplified formula at a leaf of a Tree.
type Part struct {
	*problem.Problem
	leaf     *answermap.Tree
	hardness int
	// candidates has the variables on which this subformula may be split.
	candidates qdimacs.Block
	// ticks is the work that was spent on splitting off and simplifying this subformula.
	ticks work.Ticks
	// tries counts the attempts to solve this subformula that have run out of budget.
	tries int
	// busy is true while an engine is splitting or solving this subformula.
	busy bool
}

func newPart(s Simplified) *Part {
	part := &Part{
		Problem:    s.Problem,
		leaf:       &answermap.Tree{},
		hardness:   s.Hardness,
		candidates: candidatesOf(s.Problem),
		ticks:      s.Ticks,
	}
	part.record(s)
	return part
}

// record stores the result of simplifying the subformula p in p's leaf of the tree. It stores the
// truth value, and the map that translates winning moves back to the unsimplified subformula.
func (p *Part) record(s Simplified) {
	p.leaf.Answer.Truth = s.Truth
	if s.Map != nil {
		p.leaf.Maps = append(p.leaf.Maps, s.Map)
	}
}

// candidatesOf returns the variables on which a problem may be split. For a QBF these are the
// variables of the outermost block. For a DQBF they are the existentials with an empty dependency
// set. If a DQBF has no such existential, they are the universals that all existentials depend on.
func candidatesOf(p *problem.Problem) qdimacs.Block {
	if outer := p.Outer(); !p.IsDQBF() || len(outer.Vars) > 0 {
		return outer
	}
	dependents := map[qdimacs.Var]int{}
	for _, set := range p.Depends {
		for _, u := range set {
			dependents[u]++
		}
	}
	first := p.Blocks()[0]
	candidates := qdimacs.Block{Quantifier: first.Quantifier}
	for _, u := range first.Vars {
		if dependents[u] == len(p.Depends) {
			candidates.Vars = append(candidates.Vars, u)
		}
	}
	return candidates
}

func (p *Part) canBeCut() bool { return len(p.candidates.Vars) > 0 }

// halve splits the subformula p on a variable that look-ahead chooses. It returns the two
// simplified subformulas, for the values false and true.
func (c Cutter) halve(p *Part) ([]*Part, error) {
	meter := work.NewMeter(c.Context)
	v, err := lookAhead(p.Problem, p.candidates.Vars, meter, c.Account)
	if err != nil {
		return nil, err
	}
	// Simplifying the two new subformulas can produce maps that translate their winning moves back.
	// The maps are needed only to reconstruct the winning assignment of the input's outermost
	// block. So they are not needed if v is the last unassigned variable of that block.
	needsMap := p.leaf.NeedsMove() && len(p.candidates.Vars) > 1
	var halves []*Part
	for _, l := range []qdimacs.Lit{-qdimacs.Lit(v), qdimacs.Lit(v)} {
		simplified, err := c.Simplify(p.Problem, Request{Assume: []qdimacs.Lit{l}, Map: needsMap})
		if err != nil {
			return nil, err
		}
		half := newPart(simplified)
		half.leaf.Literal = l
		half.ticks += meter.Used() / 2
		halves = append(halves, half)
	}
	return halves, nil
}

// Tree is a formula that has been split on variables into subformulas (parts), as in cube and
// conquer.
type Tree struct {
	// Root is the root of the tree of splits. It combines the answers for the subformulas at its
	// leaves into an answer for the whole formula.
	Root *answermap.Tree
	// Parts maps each undecided leaf of the tree to the leaf's subformula.
	Parts map[*answermap.Tree]*Part
	// cuts counts the splits of a subformula on a variable, including the splits that are still in
	// progress.
	cuts int
	// memory is the memory reservation for the subformulas that are still undecided.
	memory work.Allotment
}

// NewTree returns a cube-and-conquer tree with a single leaf, which holds the whole formula. The
// caller must call Release on the tree.
func NewTree(whole Simplified, account *work.Memory) *Tree {
	root := newPart(whole)
	return &Tree{
		Root:   root.leaf,
		Parts:  map[*answermap.Tree]*Part{root.leaf: root},
		memory: account.Open(),
	}
}

// Release gives back the memory that was reserved for the tree's subformulas. The tree can still be
// read afterwards.
func (t *Tree) Release() { t.memory.Set(0) }

// replace records that the subformula p has been split. The two subformulas in `halves` become the
// children of p's leaf.
func (t *Tree) replace(p *Part, halves []*Part) {
	delete(t.Parts, p.leaf)
	p.leaf.Universal = p.candidates.Quantifier == qdimacs.ForAll
	for _, half := range halves {
		t.Parts[half.leaf] = half
		p.leaf.Children = append(p.leaf.Children, half.leaf)
	}
}

// open returns the undecided subformulas whose truth values can still affect the result, hardest
// first. It discards all other subformulas, and updates the memory reservation.
func (t *Tree) open() (open []*Part) {
	t.Root.Settle()
	for _, leaf := range t.Root.Open() {
		open = append(open, t.Parts[leaf])
	}
	clear(t.Parts)
	var bytes int64
	for _, p := range open {
		t.Parts[p.leaf] = p
		bytes += tuning.PartBytes * int64(p.Size())
	}
	t.memory.Set(bytes)
	slices.SortStableFunc(open, func(a, b *Part) int { return cmp.Compare(b.hardness, a.hardness) })
	return open
}

// Parallel calls `do` for each number below `jobs`, possibly at the same time. It returns an error
// if any call does.
type Parallel func(jobs int, do func(job int) error) error

// Grow splits subformulas until the tree has n undecided subformulas, or until cutter.Context ends.
// It works in rounds. Each round splits the harder half of the undecided subformulas, so the result
// does not depend on the number of threads. Before each round, `progress` is called with the number
// of undecided subformulas.
func (t *Tree) Grow(n int, cutter Cutter, parallel Parallel, progress func(parts int)) error {
	// The limit on t.cuts makes sure that the loop ends. Without it, the number of undecided
	// subformulas might never reach n, because simplification can decide a new subformula at once.
	for t.cuts < tuning.CutsPerPart*n && cutter.Context.Err() == nil {
		open := t.open()
		progress(len(open))
		room := n - len(open)
		hardest := slices.DeleteFunc(open, func(p *Part) bool { return !p.canBeCut() })
		hardest = hardest[:min((len(hardest)+1)/2, room)]
		if len(hardest) == 0 {
			break
		}
		halves := make([][]*Part, len(hardest))
		err := parallel(len(hardest), func(i int) (err error) {
			halves[i], err = cutter.halve(hardest[i])
			return err
		})
		if err != nil {
			return err
		}
		for i, p := range hardest {
			t.replace(p, halves[i])
		}
		t.cuts += len(hardest)
	}
	return nil
}

// RecoverGates converts each undecided subformula of the tree from clauses into a circuit. The
// conversion can find the truth value of a subformula.
func (t *Tree) RecoverGates(cutter Cutter, parallel Parallel) error {
	open := t.open()
	return parallel(len(open), func(i int) error {
		p := open[i]
		request := Request{Map: p.leaf.NeedsMove(), NoTechniques: true, ToCircuit: true}
		simplified, err := cutter.Simplify(p.Problem, request)
		if err != nil {
			return err
		}
		p.Problem = simplified.Problem
		p.record(simplified)
		return nil
	})
}
