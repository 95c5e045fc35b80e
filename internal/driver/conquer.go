package driver

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// conquest is the cut of one position, which all its cutters share. The driver's mutex guards it.
type conquest struct {
	Cut
	cuts   int
	memory work.Allotment
}

func (c *conquest) release() {
	if c != nil {
		c.memory.Set(0)
	}
}

// cutter is the engine that solves a position in parts. That pays where one easy part settles the formula, as when
// a ∀∃ formula has few counterexamples. Each part gets a short run, then one twice as long, and so on. There is one
// cutter for each thread that the other engines leave, and at least one.
type cutter struct {
	d     *driver
	w     *worker
	steps int
}

func newCutter(d *driver, w *worker) game.Engine {
	w.ownClauses()
	return &cutter{d: d, w: w}
}

// Status implements game.Engine. The runs on the parts draw their own memory.
func (c *cutter) Status() game.Status { return game.Status{Steps: c.steps} }

// Solve implements game.Engine.
func (c *cutter) Solve() game.Outcome {
	d := c.d
	options := c.d.options.forPart()
	options.Effort = schedule.Default
	err := c.plant(options)
	for err == nil && !c.w.meter.Stopped() {
		part, cut, outcome := c.take()
		if part == nil {
			return outcome
		}
		var halves []*Part
		var answer qdimacs.Answer
		var exhausted bool
		c.steps++
		if cut {
			halves, err = part.halves(d.ctx, options)
		} else {
			answer, exhausted, err = d.solveWithin(part.Problem, options, c.w.meter, tuning.FirstPartTicks<<min(part.tries, 30))
		}
		// The driver may hold its mutex while a stopped worker runs out.
		if c.w.meter.Stopped() {
			break
		}
		c.giveBack(part, halves, answer)
		if exhausted {
			break
		}
	}
	return game.Outcome{Err: err}
}

// plant makes the position the one part of its cut. Further cutters join only after that.
func (c *cutter) plant(options Options) error {
	p := c.w.position
	if p.tree != nil {
		return nil
	}
	options.Only = []schedule.Technique{}
	options.Map = true
	root, _, err := newPart(c.d.ctx, p.clauses.Problem(), options)
	if err == nil {
		p.tree = &conquest{Cut: Cut{root.leaf, map[*answermap.Tree]*Part{root.leaf: root}}, memory: c.d.options.Account.Open()}
	}
	return err
}

// take returns the next part to work on, and whether to cut it or to solve it. It brings in another cutter if there
// is work and a thread for one. Without a part it returns the outcome, which is unknown if other cutters have them all.
func (c *cutter) take() (part *Part, cut bool, outcome game.Outcome) {
	d := c.d
	p := c.w.position
	d.mutex.Lock()
	defer d.mutex.Unlock()
	open := p.tree.open()
	bytes := int64(0)
	if len(open) == 0 {
		answer, _, err := p.tree.Root.Join()
		outcome = game.Outcome{Truth: answer.Truth, Play: make(game.Play, len(p.clauses.Levels)), Err: err}
		for _, l := range answer.Assignment {
			outcome.Play[l.Var()-1] = l > 0
		}
		return nil, false, outcome
	}
	for _, part := range open {
		bytes += tuning.PartBytes * int64(part.Size())
	}
	p.tree.memory.Set(bytes)
	idle := slices.DeleteFunc(slices.Clone(open), func(part *Part) bool { return slices.Contains(d.workers, part.holder) })
	if len(idle) == 0 {
		return nil, false, outcome
	}
	cutters := 0
	spare := d.options.Threads - tuning.EnginesBeforeParts
	for _, w := range d.workers {
		if w.row.name == parts && w.position == p {
			cutters++
		}
	}
	// A run on a part takes as much as a position with a few engines.
	if len(idle) > 1 && cutters < spare && p == d.newest && d.options.Account.Free() > int64(cutters+1)*4*p.engineBytes() {
		d.join(d.newEngineWorker(c.w.row, p))
	}
	most := min(max(tuning.LeastParts, 2*spare), tuning.LiteralsInParts/(p.literals+1))
	part = slices.MinFunc(idle, func(a, b *Part) int { return a.tries - b.tries })
	cut = len(open) < most && p.tree.cuts < tuning.CutsPerPart*most && len(part.block.Vars) > 0 && d.options.Account.Free() > 4*p.engineBytes()
	part.holder = c.w
	if cut {
		p.tree.cuts++
	}
	return part, cut, outcome
}

// giveBack ends the work on a part with its halves, or else with the answer of a run on it.
func (c *cutter) giveBack(part *Part, halves []*Part, answer qdimacs.Answer) {
	c.d.mutex.Lock()
	defer c.d.mutex.Unlock()
	part.holder = nil
	part.tries = part.tries + 1
	part.leaf.Answer = answer
	if halves != nil {
		c.w.position.tree.replace(part, halves)
		c.w.meter.Add(int(halves[0].ticks + halves[1].ticks))
	}
}
