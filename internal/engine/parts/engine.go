package parts

import (
	"errors"
	"slices"
	"sync"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

// Conquest holds the cube-and-conquer tree of one formula. All Engines that work on that formula
// share the Conquest. The zero value is ready for use.
type Conquest struct {
	// mutex guards the tree and its parts. It is never held while a meter can pause the engine.
	mutex sync.Mutex
	tree  *Tree
}

// Release gives back the memory that was reserved for the subformulas in the tree.
func (c *Conquest) Release() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.tree != nil {
		c.tree.Release()
	}
}

// Host holds the callbacks and figures that the solver's driver supplies to an Engine.
type Host struct {
	// Cutter returns the Cutter with which the engine is to split its next subformula.
	Cutter func() Cutter
	// Solve decides a part.
	Solve game.Subsolver
	// Recruit asks for another Engine on the same Conquest. The host may decline.
	Recruit func()
	// SpareThreads is the number of threads that are left after the solver's other kinds of engines
	// have theirs. It may be negative.
	SpareThreads int
	// Literals is the size of the formula.
	Literals int
	// RunBytes estimates the memory that cutting or solving a part takes.
	RunBytes int64
}

// Engine solves a formula by cube and conquer. It first splits the formula until there are enough
// subformulas (parts). It then tries to solve each part with a small budget, and doubles the budget
// for each further try.
type Engine struct {
	clauses  *game.Game
	conquest *Conquest
	meter    *work.Meter
	host     Host
	// steps counts how often the engine has split a part or tried to solve a part.
	steps int
}

// New returns an engine. A second engine on the same conquest may be made only after Host.Recruit.
func New(clauses *game.Game, conquest *Conquest, meter *work.Meter, host Host) *Engine {
	return &Engine{clauses: clauses, conquest: conquest, meter: meter, host: host}
}

// Status implements game.Engine. It reports no memory, because the tree and the nested runs that
// solve its parts reserve their own memory.
func (e *Engine) Status() game.Status { return game.Status{Steps: e.steps} }

// Solve implements game.Engine. It also returns an unknown outcome if every undecided part is being
// worked on by another Engine of the same Conquest.
func (e *Engine) Solve() game.Outcome {
	if err := e.plant(); err != nil {
		return game.GiveUp(err)
	}
	for !e.meter.Stopped() {
		t, found := e.take()
		if !found {
			return e.outcome()
		}
		if t.othersWait {
			e.host.Recruit()
		}
		e.steps++
		if err := e.perform(t); err != nil {
			return game.GiveUp(err)
		}
	}
	return game.Outcome{}
}

// plant creates the shared tree, with the whole formula as its only part. It does nothing if
// another Engine has already created the tree.
func (e *Engine) plant() error {
	if e.conquest.tree != nil {
		return nil
	}
	cutter := e.host.Cutter()
	whole, err := cutter.Simplify(e.clauses.Problem(), Request{Map: true, NoTechniques: true})
	if err != nil {
		return err
	}
	e.conquest.mutex.Lock()
	defer e.conquest.mutex.Unlock()
	e.conquest.tree = NewTree(whole, cutter.Account)
	return nil
}

// task is an engine's next piece of work.
type task struct {
	part *Part
	// cut is true if the part is to be cut, and false if it is to be solved.
	cut bool
	// othersWait is true if there are other undecided parts that no engine is working on.
	othersWait bool
}

// take chooses the engine's next task. Among the undecided parts that no engine is working on, it
// picks the part that has been tried least often, and marks that part as busy. found is false if
// there is no such part.
func (e *Engine) take() (t task, found bool) {
	e.conquest.mutex.Lock()
	defer e.conquest.mutex.Unlock()
	tree := e.conquest.tree
	open := tree.open()
	wanted := e.wantedParts()
	needsMoreParts := len(open) < wanted && tree.cuts < tuning.CutsPerPart*wanted
	idle := slices.DeleteFunc(open, func(p *Part) bool { return p.busy })
	if len(idle) == 0 {
		return task{}, false
	}
	part := slices.MinFunc(idle, func(a, b *Part) int { return a.tries - b.tries })
	part.busy = true
	cut := needsMoreParts && part.canBeCut() && e.host.Cutter().Account.Free() > e.host.RunBytes
	if cut {
		tree.cuts++
	}
	return task{part: part, cut: cut, othersWait: len(idle) > 1}, true
}

// wantedParts returns the number of open parts to aim for. Large formulas get fewer parts.
func (e *Engine) wantedParts() int {
	forThreads := max(tuning.LeastParts, 2*e.host.SpareThreads)
	return min(forThreads, tuning.LiteralsInParts/(e.host.Literals+1))
}

// perform cuts or solves a part, stores the result in the tree, and makes the part idle again.
func (e *Engine) perform(t task) (err error) {
	var halves []*Part
	var answer qdimacs.Answer
	if t.cut {
		halves, err = e.host.Cutter().halve(t.part)
	} else {
		const mostDoublings = 30 // more would overflow
		answer, err = e.host.Solve(t.part.Problem, tuning.FirstPartTicks<<min(t.part.tries, mostDoublings))
	}
	stopped := e.meter.Stopped()

	e.conquest.mutex.Lock()
	defer e.conquest.mutex.Unlock()
	t.part.busy = false
	if stopped || err != nil {
		return err
	}
	t.part.tries++
	t.part.leaf.Answer = answer
	if t.cut {
		e.conquest.tree.replace(t.part, halves)
		e.meter.Add(int(halves[0].ticks + halves[1].ticks))
	}
	return nil
}

var errNoMove = errors.New("internal error: the answer of a part lacks its winning move")

// outcome joins the answers of the parts. The outcome is unknown while any part is open.
func (e *Engine) outcome() game.Outcome {
	e.conquest.mutex.Lock()
	defer e.conquest.mutex.Unlock()
	root := e.conquest.tree.Root
	if root.Settle() == qdimacs.Unknown {
		return game.Outcome{}
	}
	answer, lacksMove, err := root.Join()
	if err != nil {
		return game.Outcome{Err: err}
	}
	if lacksMove != nil {
		return game.Outcome{Err: errNoMove}
	}
	outcome := game.Outcome{Truth: answer.Truth}
	if answer.Assignment != nil {
		outcome.Play = make(game.Play, len(e.clauses.Levels))
		for _, l := range answer.Assignment {
			// game.Game.Problem numbers the variables from 1.
			outcome.Play[l.Var()-1] = l > 0
		}
	}
	return outcome
}
