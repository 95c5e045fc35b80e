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
	// mutex protects the tree and its subformulas. Charging work to a meter can pause the engine,
	// so the mutex is never held while work is charged.
	mutex sync.Mutex
	tree  *Tree
}

// Release gives back the memory that was reserved for the subformulas that cube and conquer has
// created.
func (c *Conquest) Release() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.tree != nil {
		c.tree.Release()
	}
}

// Host holds the callbacks and figures that the solver's driver supplies to an Engine.
type Host struct {
	// Cutter returns the callbacks and resources that the engine must use for its next split of a
	// subformula.
	Cutter func() Cutter
	// Solve tries to decide one of the subformulas that splitting has produced.
	Solve game.Subsolver
	// Recruit asks the driver to start one more Engine, which helps with the subformulas of the
	// same formula. The driver may decline.
	Recruit func()
	// SpareThreads is the number of threads that are left for cube and conquer after the other
	// solving engines have been given their threads. It may be negative.
	SpareThreads int
	// Literals is the number of literals in the formula.
	Literals int
	// RunBytes estimates the memory that it takes to split or to solve one subformula.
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
	// steps counts how often the engine has split a subformula or tried to solve a subformula.
	steps int
}

// New returns a cube-and-conquer engine. Several engines can share one Conquest, and so work on the
// same formula. The caller may create a further engine for a Conquest only after an existing engine
// has called Host.Recruit.
func New(clauses *game.Game, conquest *Conquest, meter *work.Meter, host Host) *Engine {
	return &Engine{clauses: clauses, conquest: conquest, meter: meter, host: host}
}

// Status implements game.Engine. It reports no memory, because the memory of the subformulas, and
// of the nested solver runs on them, is reserved separately.
func (e *Engine) Status() game.Status { return game.Status{Steps: e.steps} }

// Solve implements game.Engine. Several Engines can share the subformulas of one formula. Solve
// returns an unknown outcome early if other Engines are already working on all undecided
// subformulas.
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

// plant creates the cube-and-conquer tree, with the whole formula as its only leaf. All Engines on
// one formula share the tree, so plant does nothing if another Engine has already created it.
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

// task is an engine's next piece of work: one subformula to split or to solve.
type task struct {
	part *Part
	// cut is true if the subformula is to be split on a variable, and false if it is to be solved.
	cut bool
	// othersWait is true if there are further undecided subformulas that no engine is working on.
	othersWait bool
}

// take chooses the engine's next task. It considers the undecided subformulas (parts) that no
// engine is working on. It picks the part with the fewest attempts to solve it, and marks that part
// as busy. `found` is false if there is no such part.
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

// wantedParts returns the number of undecided subformulas that splitting should produce. The number
// is smaller for a large formula.
func (e *Engine) wantedParts() int {
	forThreads := max(tuning.LeastParts, 2*e.host.SpareThreads)
	return min(forThreads, tuning.LiteralsInParts/(e.host.Literals+1))
}

// perform carries out a task: it either splits a subformula in two or tries to solve it. It stores
// the result in the cube-and-conquer tree, and clears the subformula's flag busy.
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

// outcome combines the answers for the subformulas into the outcome for the whole formula. The
// outcome is unknown if the answers so far do not decide the formula.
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
			// The subformulas come from game.Game.Problem, which numbers the variables from 1. Play
			// is indexed from 0.
			outcome.Play[l.Var()-1] = l > 0
		}
	}
	return outcome
}
