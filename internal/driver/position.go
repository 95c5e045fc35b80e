package driver

import (
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/formula/proof"
	"qprep/qdimacs"
)

// role says what a position is to the run.
type role uint8

// The roles.
const (
	// inputRole is the formula before any clause technique, where every gate is still intact.
	inputRole role = iota
	// simplifiedRole is a result of the techniques.
	simplifiedRole
	// definedRole is such a result as a circuit, with the definitions that only SAT finds.
	definedRole
	// expandedRole is such a result without its last universal block. The techniques have not kept it.
	expandedRole
	// briefRole is a formula that gets only a short search.
	briefRole
	roles
)

// beside reports whether a position of that role is another form of the newest formula, and not its successor.
func (r role) beside() bool { return r == definedRole || r == expandedRole }

// shape is the feature of a prefix that the first weights go by.
type shape uint8

const (
	noUniversal shape = iota
	fewBlocks         // at most three, or so few universals that all their plays can be expanded
	someBlocks
	manyBlocks
	shapes
)

// shapeOf does not count on expanding all plays in a short search, where there is no time for that.
func shapeOf(blocks [][]circuit.Node, role role) shape {
	universals := 0
	for level := 1; level < len(blocks); level += 2 {
		universals += len(blocks[level])
	}
	switch {
	case universals == 0:
		return noUniversal
	case len(blocks) <= 3 || universals <= tuning.FewUniversals && role != briefRole:
		return fewBlocks
	case len(blocks) < tuning.DeepPrefix:
		return someBlocks
	}
	return manyBlocks
}

// position is one state of the working formula, in the forms that the engines take. It never
// changes, so the techniques can go on while engines read it.
type position struct {
	gate.Recovered
	formula.Moment
	role role

	// clauses is nil unless an engine needs it.
	clauses *game.Game
	// place is where the proof stood, if there is one.
	place proof.Mark
	// gone has, for a DQRAT proof, the input's universals that no longer occur.
	gone []qdimacs.Var
	// literals is the size of the formula, and memory what the position has drawn.
	literals int
	memory   work.Allotment
	// tree has the parts that the position is cut into, once that has begun.
	tree *conquest
	// outermost is the first level that a gate may have.
	outermost logic.Level
	shape     shape
	// number counts the simplified formulas, from 1.
	number int
	// units are literals of the formula that engines have proved. The driver's mutex guards them.
	units []logic.Lit
}

func (p *position) String() string {
	switch p.role {
	case simplifiedRole:
		return fmt.Sprint("formula ", p.number)
	case definedRole:
		return "definitions"
	case expandedRole:
		return "expanded"
	default:
		return "input"
	}
}

// positions is what the driver remembers of those that it has given to the engines.
type positions struct {
	// newest is the one that the engines work on most.
	newest *position
	// offers counts all positions, and simplifiedCount the simplified formulas.
	offers, simplifiedCount int
	// offeredDecided tells that the engines have a decided formula, and refused that their verdict was of no use.
	offeredDecided, refused bool
}

// newPosition takes down the undecided formula with its circuit. It returns nil if there is no room for that.
func (d *driver) newPosition(gates gate.Recovered, role role) *position {
	f := d.run.F
	f.Memory.Settle()
	p := &position{Recovered: gates, role: role, shape: shapeOf(gates.Blocks(), role), literals: f.NumLiterals(), memory: d.options.Account.Open()}
	if bytes := int64(p.literals) * tuning.PositionBytes; !f.Memory.Affords(bytes + p.engineBytes()) {
		return nil
	}
	f.Memory.Settle()
	p.memory.Set(int64(p.literals) * tuning.PositionBytes)
	p.Moment, p.outermost = f.Moment(), f.OutermostFor()
	if d.proof != nil {
		p.place, p.gone = d.proof.Place(), slices.DeleteFunc(slices.Clone(d.universals), func(number qdimacs.Var) bool {
			u, known := f.Names.Lookup(number)
			return known && f.Occurs(u)
		})
	}
	if d.proof != nil || slices.ContainsFunc(engines(), func(e engine) bool { return e.onClauses && d.admits(e, p) }) {
		p.clauses = game.New(f)
	}
	return p
}

// engineBytes estimates what an engine takes to start on the position.
func (p *position) engineBytes() int64 { return int64(p.literals) * tuning.EngineBytes }

// add starts the engines on a position, unless that is nil. Of the simplified formulas the last two keep their
// engines, and of each other form the last.
func (d *driver) add(p *position) {
	if p == nil {
		return
	}
	d.offers++
	if p.role == simplifiedRole {
		d.simplifiedCount++
		p.number = d.simplifiedCount
	}
	d.withdraw(func(old *position) bool {
		return old.role == p.role && (p.role != simplifiedRole || old.number < p.number-1)
	})
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !p.role.beside() {
		d.newest = p
	}
	for _, row := range engines() {
		if d.admits(row, p) {
			d.join(d.newEngineWorker(row, p))
		}
	}
	d.releaseIfUnused(p)
}

// withdraw takes away the engines on some positions.
func (d *driver) withdraw(unwanted func(*position) bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, w := range slices.Clone(d.workers) {
		if w.position != nil && unwanted(w.position) {
			d.retire(w, replaced)
		}
	}
}

func (d *driver) releaseIfUnused(p *position) {
	if !slices.ContainsFunc(d.workers, func(w *worker) bool { return w.position == p }) {
		p.memory.Set(0)
		p.tree.release()
	}
}

// takeUnits returns copies of the positions on which engines have proved literals since the last call.
func (d *driver) takeUnits() (proved []position) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, w := range d.workers {
		if p := w.position; p != nil && len(p.units) > 0 {
			proved = append(proved, position{Moment: p.Moment, units: p.units})
			p.units = nil
		}
	}
	return proved
}
