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
	// Assume has literals to substitute first.
	Assume []qdimacs.Lit
	// Map asks for the field Map of the result to be filled in.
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
	// Hardness estimates how hard Problem is to solve. The value is meaningful only in comparison
	// with other parts of the same formula.
	Hardness int
	// Ticks is the work that the simplification took.
	Ticks work.Ticks
}

// Cutter holds the callbacks and resources that are needed to split a part on a variable.
type Cutter struct {
	// Context interrupts the look-ahead, and ends Tree.Grow.
	Context  context.Context
	Simplify func(*problem.Problem, Request) (Simplified, error)
	// Account supplies the memory of the look-ahead.
	Account *work.Memory
}

// Part is the simplified formula at a leaf of a Tree.
type Part struct {
	*problem.Problem
	leaf     *answermap.Tree
	hardness int
	// candidates has the variables that the part may be cut on.
	candidates qdimacs.Block
	// ticks is the work that it took to make the part.
	ticks work.Ticks
	// tries counts the attempts to solve the part that have run out of budget.
	tries int
	// busy is true while an engine cuts or solves the part.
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

// record stores the truth value and the map of a simplification in the part's leaf.
func (p *Part) record(s Simplified) {
	p.leaf.Answer.Truth = s.Truth
	if s.Map != nil {
		p.leaf.Maps = append(p.leaf.Maps, s.Map)
	}
}

// candidatesOf returns the variables that a problem may be cut on. For a DQBF these are the
// existentials that depend on nothing, or else the universals that all existentials depend on.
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

// halve chooses a variable of the part, and returns the two parts that its values leave.
func (c Cutter) halve(p *Part) ([]*Part, error) {
	meter := work.NewMeter(c.Context)
	v, err := lookAhead(p.Problem, p.candidates.Vars, meter, c.Account)
	if err != nil {
		return nil, err
	}
	// A map is needed only to reconstruct the winning assignment of the input's outermost block.
	// The two new parts contribute to that assignment only if the block has variables other than v.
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

// Tree is a formula that has been cut into parts.
type Tree struct {
	// Root records the cuts, and joins the answers of the parts.
	Root *answermap.Tree
	// Parts has the formula of each open leaf.
	Parts map[*answermap.Tree]*Part
	// cuts counts the cuts that were begun.
	cuts int
	// memory is reserved for the open parts.
	memory work.Allotment
}

// NewTree returns a tree whose only part is the whole formula. The caller must Release it.
func NewTree(whole Simplified, account *work.Memory) *Tree {
	root := newPart(whole)
	return &Tree{
		Root:   root.leaf,
		Parts:  map[*answermap.Tree]*Part{root.leaf: root},
		memory: account.Open(),
	}
}

// Release gives back the memory that was reserved for the parts. The tree stays readable.
func (t *Tree) Release() { t.memory.Set(0) }

// replace puts the two halves of a part in its place.
func (t *Tree) replace(p *Part, halves []*Part) {
	delete(t.Parts, p.leaf)
	p.leaf.Universal = p.candidates.Quantifier == qdimacs.ForAll
	for _, half := range halves {
		t.Parts[half.leaf] = half
		p.leaf.Children = append(p.leaf.Children, half.leaf)
	}
}

// open returns the parts whose answers still matter, hardest first. It discards all other parts,
// and updates the reserved memory.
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

// Parallel calls do for each number below jobs, possibly at the same time. It returns an error
// if any call does.
type Parallel func(jobs int, do func(job int) error) error

// Grow cuts the tree until it has n open parts or the cutter's context ends. Each round halves the
// harder half of the parts, so the result does not depend on the number of threads. progress is
// called with the number of open parts before each round.
func (t *Tree) Grow(n int, cutter Cutter, parallel Parallel, progress func(parts int)) error {
	// The number of cuts is bounded too. Cuts whose new parts are decided at once do not raise the
	// number of open parts, and so might never reach n.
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

// RecoverGates turns each open part into a circuit. That can decide a part.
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
