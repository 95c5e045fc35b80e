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

// snapshotRole says at which stage of a run a snapshot was taken, and what for.
type snapshotRole uint8

const (
	// inputRole is the formula before any clause technique, so all its gates are intact.
	inputRole snapshotRole = iota
	// simplifiedRole is a result of the techniques.
	simplifiedRole
	// definedRole is a simplified formula as a circuit, with the definitions that only SAT finds.
	definedRole
	// expandedRole is a simplified formula whose innermost universal block is expanded. The
	// techniques undo that expansion after the snapshot.
	expandedRole
	// briefRole marks a snapshot on which the engines run only briefly, during a simplification.
	briefRole
	// roles is the number of roles.
	roles
)

// isVariant reports whether snapshots of this kind are alternative forms of the latest simplified
// formula. Taking such a snapshot leaves driver.newest unchanged. A snapshot of any other kind
// replaces driver.newest.
func (r snapshotRole) isVariant() bool { return r == definedRole || r == expandedRole }

// shape classifies prefixes. The engines' initial weights depend on it.
type shape uint8

const (
	noUniversal shape = iota
	// fewBlocks is a prefix with at most three blocks, or with so few universals that all can be
	// expanded.
	fewBlocks
	someBlocks
	manyBlocks
	// shapes is the number of shapes.
	shapes
)

func shapeOf(blocks [][]circuit.Node, role snapshotRole) shape {
	universals := 0
	for level := 1; level < len(blocks); level += 2 {
		universals += len(blocks[level])
	}
	// A short search has no time to expand all universals.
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

// snapshot is a copy of the working formula, with the driver's notes on it. The copy never
// changes, so the techniques can go on while engines read it.
type snapshot struct {
	verdict.Subject
	role  snapshotRole
	shape shape
	// number is the position of this snapshot among the snapshots of simplified formulas, counted
	// from 1.
	number int
	// literals is the size of the formula.
	literals int
	// outermost is the outermost level at which an encoding may place a gate.
	outermost logic.Level
	// hasFrozen is true if a frozen variable occurs in the formula.
	hasFrozen bool
	// budget is the most ticks that a short search on the snapshot may spend.
	budget work.Ticks
	// forfeited is the part of the budget that belonged to the engines that have given up.
	forfeited work.Ticks
	// extra counts the ticks by which the budget was extended for engines that do not belong to the
	// technique "search".
	extra work.Ticks
	// firstLevel is the level of the outermost block that has a variable.
	firstLevel logic.Level
	// memory is reserved for the copy.
	memory work.Allotment
	// conquest is the state of cube-and-conquer on this snapshot. All workers that solve the
	// snapshot in parts share this state.
	conquest parts.Conquest
	// units are outermost literals that engines have proved. The driver's mutex guards them.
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

// searchEnd returns the ticks after which a short search ends: its budget, less the unused shares
// of the engines that gave up. The ticks in s.extra are not included.
func (s *snapshot) searchEnd() work.Ticks { return s.budget - s.forfeited }

// engineBytes estimates the memory that an engine needs to start on the snapshot.
func (s *snapshot) engineBytes() int64 { return int64(s.literals) * tuning.EngineBytes }

// snapshots is the driver's record of the snapshots that it has given to engines.
type snapshots struct {
	// newest is the snapshot that gets most of the engines' work.
	newest *snapshot
	// offers counts all snapshots, and simplifiedCount counts the snapshots of simplified formulas.
	offers          int
	simplifiedCount int
	// offeredDecided is true once the engines have a snapshot of a decided formula.
	offeredDecided bool
	// refused is true once a simplification has refused an engine's verdict; see takeVerdict.
	refused bool
}

// newSnapshot copies the working formula, whose circuit is gates. It returns nil if the memory
// does not suffice for the copy and one engine.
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
	// Only the first block can be empty.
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

// add starts the engines on a snapshot, unless the snapshot is nil. It also stops the engines on
// old snapshots. The engines keep working on the last two simplified formulas, and on the last
// snapshot of each other kind.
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

// withdraw retires the engines that work on unwanted snapshots.
func (d *driver) withdraw(unwanted func(*snapshot) bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, w := range slices.Clone(d.workers) {
		if w.isEngine() && unwanted(w.snapshot) {
			d.retire(w, replaced)
		}
	}
}

// releaseIfUnused returns a snapshot's memory to the account if no engine works on the snapshot.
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
