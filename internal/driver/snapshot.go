package driver

import (
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/engine/parts"
	"qprep/internal/formula/gate"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// snapshotRole says which version of the formula a copy for the solving engines holds, such as the
// input or a simplified formula.
type snapshotRole uint8

const (
	// inputRole marks a copy of the formula from before any simplification of clauses, so all its
	// gates are intact.
	inputRole snapshotRole = iota
	// simplifiedRole marks a copy of the formula after the simplification techniques have worked on
	// it.
	simplifiedRole
	// definedRole marks a copy of a simplified formula as a circuit, with extra gates for the
	// definitions that SAT calls have found.
	definedRole
	// expandedRole marks a copy of a simplified formula in which the innermost universal block is
	// expanded. In the working formula, the expansion is undone after the copy is made.
	expandedRole
	// briefRole marks a copy of the formula on which the engines run only briefly, during a
	// simplification.
	briefRole
	// roles is the number of snapshotRole values, for use as an array length.
	roles
)

// isVariant reports whether snapshots of this kind are alternative forms of the latest simplified
// formula. Taking such a snapshot leaves driver.newest unchanged. A snapshot of any other kind
// replaces driver.newest.
func (r snapshotRole) isVariant() bool { return r == definedRole || r == expandedRole }

// shape classifies a quantifier prefix by its numbers of blocks and universals. The engines'
// initial shares of the work depend on this class.
type shape uint8

const (
	noUniversal shape = iota
	// fewBlocks is a prefix with at most three blocks, or with so few universals that all can be
	// expanded.
	fewBlocks
	someBlocks
	manyBlocks
	// shapes is the number of classes of prefixes, for use as an array length.
	shapes
)

func shapeOf(blocks [][]circuit.Node, role snapshotRole) shape {
	universals := 0
	for level := 1; level < len(blocks); level += 2 {
		universals += len(blocks[level])
	}
	// A prefix with very few universals is classed as fewBlocks, because the expansion engine can
	// expand all its universals. This rule is not applied to a brief attempt to solve the formula,
	// whose budget is too small for the expansion.
	expandable := universals <= tuning.FewUniversals && role != briefRole
	switch {
	case universals == 0:
		return noUniversal
	case len(blocks) <= 3 || expandable:
		return fewBlocks
	case len(blocks) < tuning.DeepPrefix:
		return someBlocks
	}
	return manyBlocks
}

// snapshot is a copy of the working formula for the solving engines, together with the driver's
// data about that copy. The copy never changes, so simplification can go on while the engines read
// it.
type snapshot struct {
	verdict.Subject
	role  snapshotRole
	shape shape
	// number is the position of this snapshot among the snapshots of simplified formulas, counted
	// from 1.
	number int
	// literals is the number of literals in the copied formula.
	literals int
	// outermost limits the clause encoding of the circuit: the Tseitin variable of a gate must be
	// quantified at this level or at a higher (inner) level.
	outermost logic.Level
	// hasFrozen is true if a frozen variable occurs in the formula.
	hasFrozen bool
	// budget is the largest number of ticks that a short attempt to solve this copy of the formula
	// may spend.
	budget work.Ticks
	// forfeited counts the ticks that engines left unused when they gave up a short search. These
	// ticks are subtracted from the search's budget.
	forfeited work.Ticks
	// extra counts the ticks that were added to the budget of a short attempt to solve this
	// formula. They make up for the work of engines that are exempt from the budget, such as
	// "guess".
	extra work.Ticks
	// firstLevel is the level of the outermost block that has a variable.
	firstLevel logic.Level
	// memory is the reservation for the memory that this copy of the formula takes.
	memory work.Allotment
	// conquest is the state of cube-and-conquer on this copy of the formula. All workers that solve
	// subproblems of the copy share this state.
	conquest parts.Conquest
	// units lists the literals of the outermost block that engines have derived as unit clauses.
	// The driver's mutex guards the field.
	units []logic.Lit
}

// String names the snapshot in progress reports.
func (s *snapshot) String() string {
	switch s.role {
	case simplifiedRole:
		return fmt.Sprint("formula ", s.number)
	case definedRole:
		return "definitions"
	case expandedRole:
		return "expanded"
	default:
		return "input"
	}
}

// searchEnd returns the number of ticks after which a short attempt to solve s ends, not counting
// s.extra. It is the attempt's budget minus the ticks left unused by engines that gave up.
func (s *snapshot) searchEnd() work.Ticks { return s.budget - s.forfeited }

// engineBytes estimates the memory that an engine needs to start on the snapshot.
func (s *snapshot) engineBytes() int64 { return int64(s.literals) * tuning.EngineBytes }

// snapshots is the driver's record of the copies of the formula that it has given to the solving
// engines.
type snapshots struct {
	// newest is the latest copy of the input or of a simplified formula. The engines on this copy
	// get most of the work.
	newest *snapshot
	// `offers` counts all copies of the formula that the engines have got. simplifiedCount counts
	// only the copies of simplified formulas.
	offers          int
	simplifiedCount int
	// offeredDecided is true once the engines have got a copy of a formula that simplification has
	// already decided. That happens only in incremental solving.
	offeredDecided bool
	// refused is true once a simplification has discarded an engine's verdict as unusable. See
	// `refuses` for the reasons to discard a verdict.
	refused bool
}

// newSnapshot copies the working formula for the solving engines. `gates` is the same formula as a
// circuit. newSnapshot returns nil if the memory does not suffice for the copy and one engine.
func (d *driver) newSnapshot(gates gate.Recovered, role snapshotRole) *snapshot {
	f := d.run.F
	f.Memory.Settle()
	blocks := gates.Blocks()
	s := &snapshot{
		Subject:  verdict.Subject{Recovered: gates},
		role:     role,
		shape:    shapeOf(blocks, role),
		literals: f.NumLiterals(),
		memory:   d.options.Account.Open(),
	}
	// Only the first block can be empty, so the outermost variable is in one of the first two
	// blocks.
	if variables := slices.Concat(blocks[:min(len(blocks), 2)]...); len(variables) > 0 {
		s.firstLevel = gates.Level(variables[0].Pos())
	}
	bytes := int64(s.literals) * tuning.SnapshotBytes
	if !f.Memory.Affords(bytes + s.engineBytes()) {
		return nil
	}
	f.Memory.Settle()
	s.memory.Set(bytes)
	s.Moment = f.Moment()
	s.hasFrozen = slices.ContainsFunc(s.Outer, func(v logic.Var) bool { return f.Frozen(v.Pos()) })
	s.outermost = f.OutermostFor()
	if d.proof != nil {
		s.ProofMark = d.proof.Place()
		s.AbsentUniversals = d.absentUniversals()
	}
	readsClauses := func(e engineRow) bool { return e.readsClauses }
	if d.proof != nil || slices.ContainsFunc(d.enginesFor(s), readsClauses) {
		s.Clauses = game.New(f)
	}
	return s
}

// absentUniversals returns the members of d.universals that occur in no clause.
func (d *driver) absentUniversals() (absent []qdimacs.Var) {
	f := d.run.F
	for _, number := range d.universals {
		if u, known := f.Names.Lookup(number); !known || !f.Occurs(u) {
			absent = append(absent, number)
		}
	}
	return absent
}

// add starts the engines on s, a new copy of the formula, and stops the engines on outdated copies.
// The engines keep working on the last two simplified formulas, and on the last copy of each other
// kind. add does nothing if s is nil.
func (d *driver) add(s *snapshot) {
	if s == nil {
		return
	}
	d.offers++
	if s.role == simplifiedRole {
		d.simplifiedCount++
		s.number = d.simplifiedCount
	}
	d.withdraw(func(old *snapshot) bool {
		isPredecessor := s.role == simplifiedRole && old.number == s.number-1
		return old.role == s.role && !isPredecessor
	})
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !s.role.isVariant() {
		d.newest = s
	}
	for _, row := range d.enginesFor(s) {
		d.join(d.newEngineWorker(row, s))
	}
	d.releaseIfUnused(s)
}

// withdraw removes the engines that work on unwanted copies of the formula. A copy s is unwanted if
// unwanted(s) is true.
func (d *driver) withdraw(unwanted func(*snapshot) bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, w := range slices.Clone(d.workers) {
		if w.isEngine() && unwanted(w.snapshot) {
			d.retire(w, replaced)
		}
	}
}

// releaseIfUnused releases the memory that is reserved for s, a copy of the formula, if no engine
// works on s.
func (d *driver) releaseIfUnused(s *snapshot) {
	if !slices.ContainsFunc(d.workers, func(w *worker) bool { return w.snapshot == s }) {
		s.memory.Set(0)
		s.conquest.Release()
	}
}

// takeUnits returns the literals that engines have proved since the last call.
func (d *driver) takeUnits() (proved []schedule.ProvedUnits) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, w := range d.workers {
		if s := w.snapshot; s != nil && len(s.units) > 0 {
			proved = append(proved, schedule.ProvedUnits{Moment: s.Moment, Lits: s.units})
			s.units = nil
		}
	}
	return proved
}
