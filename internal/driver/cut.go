package driver

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// Cut is a formula that has been cut into parts. See Heule, Kullmann, Wieringa and Biere, "Cube and Conquer" (HVC 2011).
type Cut struct {
	Root *answermap.Tree
	// Parts has the formula of each open leaf.
	Parts map[*answermap.Tree]*Part
}

// Part is the simplified formula of a leaf.
type Part struct {
	*problem.Problem
	leaf     *answermap.Tree
	hardness schedule.Hardness
	// block has the variables that it can be cut on.
	block qdimacs.Block
	// ticks is the work that it took to make the part.
	ticks work.Ticks
	// tries counts the runs that have not decided it, and holder is the worker that has it, if any.
	tries  int
	holder *worker
}

// newPart simplifies a problem. If the options ask for a map, the part keeps the way back for a move.
func newPart(ctx context.Context, p *problem.Problem, options Options) (*Part, *Result, error) {
	result, err := Simplify(ctx, p, options)
	if err != nil {
		return nil, nil, err
	}
	part := &Part{Problem: result.Problem, leaf: &answermap.Tree{}, hardness: schedule.HardnessOf(formula.Counts(result.Stats.After)), ticks: result.ticks}
	part.leaf.Answer.Truth, part.block = result.Stats.Status, cuttable(result.Problem)
	if options.Map {
		part.leaf.Maps = []*answermap.Map{result.Map}
	}
	return part, result, nil
}

// cuttable returns the variables that may be played first. Of a DQBF these are the existentials that depend on
// nothing, or else the universals that all existentials depend on.
func cuttable(p *problem.Problem) qdimacs.Block {
	if outer := p.Outer(); !p.IsDQBF() || len(outer.Vars) > 0 {
		return outer
	}
	readers := map[qdimacs.Var]int{}
	for _, on := range p.Depends {
		for _, u := range on {
			readers[u]++
		}
	}
	first := p.Blocks()[0]
	first.Vars = slices.DeleteFunc(first.Vars, func(u qdimacs.Var) bool { return readers[u] < len(p.Depends) })
	return first
}

// halves returns the two parts that the values of one variable leave.
func (p *Part) halves(ctx context.Context, options Options) (halves []*Part, err error) {
	meter := work.NewMeter(ctx)
	v, err := lookAhead(meter, p.Problem, p.block)
	if err != nil {
		return nil, err
	}
	if !options.Effort.AboveDefault() {
		options.Effort = schedule.Fast
	}
	for _, l := range []qdimacs.Lit{-qdimacs.Lit(v), qdimacs.Lit(v)} {
		options.Assume, options.Map = []qdimacs.Lit{l}, p.leaf.NeedsMove() && len(p.block.Vars) > 1
		half, _, err := newPart(ctx, p.Problem, options)
		if err != nil {
			return nil, err
		}
		half.leaf.Literal, half.ticks, halves = l, half.ticks+meter.Used()/2, append(halves, half)
	}
	return halves, nil
}

// replace puts the halves of a part in its place.
func (c *Cut) replace(p *Part, halves []*Part) {
	delete(c.Parts, p.leaf)
	p.leaf.Universal = p.block.Quantifier == qdimacs.ForAll
	for _, half := range halves {
		c.Parts[half.leaf] = half
		p.leaf.Children = append(p.leaf.Children, half.leaf)
	}
}

// open returns the parts that still matter, hardest first, and forgets the others.
func (c *Cut) open() (open []*Part) {
	c.Root.Settle()
	for _, leaf := range c.Root.Open() {
		open = append(open, c.Parts[leaf])
	}
	clear(c.Parts)
	for _, p := range open {
		c.Parts[p.leaf] = p
	}
	slices.SortStableFunc(open, func(a, b *Part) int { return int(b.hardness - a.hardness) })
	return open
}

// Split simplifies a problem, and cuts it into at most n parts. When ctx ends it returns the parts so far. The
// statistics are those of the first simplification, with the status of the whole tree.
func Split(ctx context.Context, p *problem.Problem, n int, options Options, progress func(parts int)) (*Cut, schedule.Stats, error) {
	toCircuit := options.ToCircuit
	threads := cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	options.Map = true
	options.ToQBF = options.ToQBF || toCircuit
	options.ToCircuit = false
	options.KeepOuter = false
	root, result, err := newPart(ctx, p, options)
	if err != nil {
		return nil, schedule.Stats{}, err
	}
	c := &Cut{root.leaf, map[*answermap.Tree]*Part{root.leaf: root}}
	later := options.forPart()
	later.Renumber, later.Account = options.Renumber, work.NewMemory(options.Memory)
	// Parts that are decided at once make room for more, which must end somewhere.
	for cuts := 0; cuts < tuning.CutsPerPart*n && ctx.Err() == nil && err == nil; {
		open := c.open()
		progress(len(open))
		hardest := slices.DeleteFunc(slices.Clone(open), func(p *Part) bool { return len(p.block.Vars) == 0 })
		hardest = hardest[:min((len(hardest)+1)/2, n-len(open))]
		if len(hardest) == 0 {
			break
		}
		halves := make([][]*Part, len(hardest))
		err = each(hardest, threads, func(i int, p *Part) (err error) {
			halves[i], err = p.halves(ctx, later)
			return err
		})
		for i, p := range hardest {
			c.replace(p, halves[i])
		}
		cuts += len(hardest)
	}
	if toCircuit && err == nil {
		err = each(c.open(), threads, func(_ int, p *Part) error { return p.recoverGates(ctx) })
	}
	if err != nil {
		return nil, schedule.Stats{}, err
	}
	result.Stats.Status = c.Root.Settle()
	if result.Stats.Status != qdimacs.Unknown {
		result.Stats.Stopped = schedule.StopDecided
	}
	return c, result.Stats, nil
}

func each(parts []*Part, threads int, do func(int, *Part) error) error {
	var group errgroup.Group
	group.SetLimit(threads)
	for i, p := range parts {
		group.Go(func() error { return do(i, p) })
	}
	return group.Wait()
}

// recoverGates turns a part into a circuit, which can decide it.
func (p *Part) recoverGates(ctx context.Context) error {
	options := schedule.Options{Only: []schedule.Technique{}, ToCircuit: true, Map: p.leaf.NeedsMove(), OmitFixed: true}
	result, err := Simplify(ctx, p.Problem, Options{Options: options})
	if err != nil {
		return err
	}
	p.Problem = result.Problem
	p.leaf.Answer.Truth = result.Stats.Status
	if options.Map {
		p.leaf.Maps = append(p.leaf.Maps, result.Map)
	}
	return nil
}
