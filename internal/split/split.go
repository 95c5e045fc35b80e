// Package split cuts a formula along its prefix into parts that any solver can answer, and joins the answers.
//
// The parts are the leaves of a tree. Each inner node gives both values to a variable of its outermost block: an
// existential one makes a disjunction, a universal one a conjunction. Each node is simplified. See Heule, Kullmann,
// Wieringa and Biere, "Cube and Conquer" (HVC 2011).
package split

import (
	"cmp"
	"context"
	"qprep/internal/base/tuning"
	"qprep/internal/core/formula"
	"qprep/internal/core/plain"
	"qprep/internal/schedule"
	"qprep/preprocess"
	"qprep/qdimacs"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// Options adjusts Split.
type Options struct {
	// Parts is the most to make.
	Parts int
	// Threads is the most cores to use; zero means all.
	Threads int
	// Preprocess is for the input. The nodes below it get fast effort, unless its effort is above the default.
	Preprocess preprocess.Options
	// Progress, if set, is told the number of parts so far.
	Progress func(parts int)
}

// Tree is a formula that has been cut.
type Tree struct {
	root    *node
	threads int
	// Stats is that of the input's simplification, with the status of the whole tree.
	Stats preprocess.Stats
}

// node is a Node with what it takes to cut it further.
type node struct {
	Node
	// formula is the simplified one, while the node is an open leaf.
	formula  plain.Formula
	hardness schedule.Hardness
	// moves tells that the input's move depends on the outermost block of the formula.
	moves    bool
	children []*node
	// whole tells that the formula has no variable to cut on.
	whole bool
}

// Split cuts a formula. When ctx ends, it returns the parts so far.
func Split(ctx context.Context, f plain.Formula, options Options) (*Tree, error) {
	first, threads := options.Preprocess, cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	first.ToQBF, first.ToCircuit, first.KeepOuter = first.ToQBF || first.ToCircuit, false, false
	root, result, err := newNode(ctx, f, first, true)
	if err != nil {
		return nil, err
	}
	later := first
	later.Assume, later.Progress, later.OmitFixed = nil, nil, true
	if later.Effort == "" || later.Effort == preprocess.Default {
		later.Effort = preprocess.Fast
	}
	// Nodes that are decided at once make room for more, which must end somewhere.
	for cuts := 0; cuts < tuning.CutsPerPart*options.Parts && ctx.Err() == nil; {
		open := root.open(nil)
		hardest := slices.DeleteFunc(slices.Clone(open), func(n *node) bool { return n.whole })
		slices.SortStableFunc(hardest, func(a, b *node) int { return int(b.hardness - a.hardness) })
		hardest = hardest[:min((len(hardest)+1)/2, options.Parts-len(open))]
		if len(hardest) == 0 {
			break
		}
		if err := each(hardest, threads, func(n *node) error { return n.cut(ctx, later) }); err != nil {
			return nil, err
		}
		cuts += len(hardest)
		root.settle()
		if options.Progress != nil {
			options.Progress(len(open) + len(hardest))
		}
	}
	if options.Preprocess.ToCircuit {
		if err := each(root.open(nil), threads, func(n *node) error { return n.toCircuit(ctx) }); err != nil {
			return nil, err
		}
	}
	if result.Stats.Status = root.settle(); root.Truth != qdimacs.Unknown {
		result.Stats.Stopped = preprocess.StopDecided
	}
	return &Tree{root, threads, result.Stats}, nil
}

// each calls do on some cores.
func each(nodes []*node, threads int, do func(*node) error) error {
	var all sync.WaitGroup
	errs, cores := make([]error, len(nodes)), make(chan struct{}, threads)
	for i, n := range nodes {
		cores <- struct{}{}
		all.Go(func() {
			errs[i] = do(n)
			<-cores
		})
	}
	all.Wait()
	return cmp.Or(errs...)
}

// newNode simplifies a formula. With moves set, it keeps the way back for an assignment.
func newNode(ctx context.Context, f plain.Formula, options preprocess.Options, moves bool) (*node, *preprocess.Result, error) {
	options.Map = moves
	result, err := simplify(ctx, f, options)
	if err != nil {
		return nil, nil, err
	}
	n := &node{Node: Node{Truth: result.Stats.Status}, formula: plain.Formula{Clauses: result.Formula}, hardness: schedule.HardnessOf(formula.Counts(result.Stats.After))}
	if result.DQBF != nil {
		n.formula = plain.OfDQBF(result.DQBF)
	}
	if moves {
		n.moves = result.Map.NeedsAssignment()
		err = n.addMap(result.Map)
	}
	return n, result, err
}

func simplify(ctx context.Context, f plain.Formula, options preprocess.Options) (*preprocess.Result, error) {
	switch {
	case f.Circuit != nil:
		return preprocess.RunCircuit(ctx, f.Circuit, options)
	case f.DQBF != nil:
		return preprocess.RunDQBF(ctx, f.DQBF, options)
	}
	return preprocess.Run(ctx, f.Clauses, options)
}

func (n *node) addMap(m *preprocess.Map) error {
	var text strings.Builder
	err := m.Write(&text)
	n.Maps = append(n.Maps, text.String())
	return err
}

// cut gives a leaf its two children.
func (n *node) cut(ctx context.Context, options preprocess.Options) error {
	block := cuttable(n.formula)
	if n.whole = len(block.Vars) == 0; n.whole {
		return nil
	}
	v, err := lookAhead(ctx, n.formula, block)
	if err != nil {
		return err
	}
	for _, l := range []qdimacs.Lit{-qdimacs.Lit(v), qdimacs.Lit(v)} {
		options.Assume = []qdimacs.Lit{l}
		child, _, err := newNode(ctx, n.formula, options, n.moves && len(block.Vars) > 1)
		if err != nil {
			return err
		}
		child.Literal, n.children = l, append(n.children, child)
	}
	n.Universal, n.formula = block.Quantifier == qdimacs.ForAll, plain.Formula{}
	return nil
}

// toCircuit recovers the gates of a leaf, which can decide it.
func (n *node) toCircuit(ctx context.Context) error {
	result, err := simplify(ctx, n.formula, preprocess.Options{Only: []preprocess.Technique{}, ToCircuit: true, Map: n.moves})
	if err != nil {
		return err
	}
	if n.formula, n.Truth = (plain.Formula{Circuit: result.Circuit}), result.Stats.Status; n.moves {
		return n.addMap(result.Map)
	}
	return nil
}

// cuttable returns the variables that may be played first. Of a DQBF these are the existentials that depend on
// nothing, or else the universals that all depend on.
func cuttable(f plain.Formula) qdimacs.Block {
	if outer := f.Outer(); f.DQBF == nil || len(outer.Vars) > 0 {
		return outer
	}
	common := slices.Clone(f.DQBF.Universals)
	for _, e := range f.DQBF.Existentials {
		common = slices.DeleteFunc(common, func(u qdimacs.Var) bool { return !slices.Contains(e.On, u) })
	}
	return qdimacs.Block{Quantifier: qdimacs.ForAll, Vars: common}
}

// settle gives the inner nodes the truth values that their children show.
func (n *node) settle() qdimacs.Truth {
	if n.children != nil && n.Truth == qdimacs.Unknown {
		n.Truth = n.combine(n.children[0].settle(), n.children[1].settle())
	}
	return n.Truth
}

// open appends the leaves that still matter.
func (n *node) open(leaves []*node) []*node {
	switch {
	case n.Truth != qdimacs.Unknown:
		return leaves
	case n.children == nil:
		return append(leaves, n)
	}
	return n.children[1].open(n.children[0].open(leaves))
}
