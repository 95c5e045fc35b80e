package schedule

import (
	"qprep/blocked"
	"qprep/failedlit"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula/evidence"
	"qprep/internal/rewrite"
	"qprep/qbcp"
	"qprep/reduce"
)

// passes lists all passes in the order in which they run.
//
// Four techniques have no pass on clauses in this list. The techniques "unit" and "pure" run after
// every pass. The technique "symmetry" runs before the first round of passes. The technique
// "search" is done by the solving engines. See Run.Simplify.
var passes = []pass{
	{phase: circuitSymmetry, technique: "constants", rewrite: rewrite.Constants, linear: true},
	{phase: circuitSymmetry, technique: "cone", rewrite: rewrite.Cone, linear: true},
	{phase: circuitSymmetry, technique: "hash", rewrite: rewrite.Hash, linear: true},
	{
		phase: circuitSymmetry, technique: "symmetry", rewrite: rewrite.BreakSymmetries,
		step: evidence.BreakSymmetry,
	},

	{phase: circuitRound, technique: "constants", rewrite: rewrite.Constants, linear: true},
	{phase: circuitRound, technique: "cone", rewrite: rewrite.Cone, linear: true},
	{phase: circuitRound, technique: "hash", rewrite: rewrite.Hash, linear: true},
	{phase: circuitRound, technique: "unit", rewrite: rewrite.Unit, linear: true},
	{phase: circuitRound, technique: "pure", rewrite: rewrite.Pure, linear: true},
	{phase: circuitRound, technique: "rewrite", rewrite: rewrite.TwoLevel, linear: true},
	{phase: circuitRound, technique: "constants", rewrite: rewrite.Constants, linear: true},
	{phase: circuitRound, technique: "cone", rewrite: rewrite.Cone, linear: true},
	{phase: circuitRound, technique: "flatten", rewrite: rewrite.Flatten, linear: true},
	{phase: circuitRound, technique: "constants", rewrite: rewrite.Constants, linear: true},

	{phase: circuitEnd, technique: "onepoint", rewrite: rewrite.OnePoint, linear: true, onRequest: true},
	{phase: circuitEnd, technique: "sweep", rewrite: rewrite.Sweep},
	{phase: circuitEnd, technique: "constants", rewrite: rewrite.Constants, linear: true},
	{phase: circuitEnd, technique: "hash", rewrite: rewrite.Hash, linear: true},
	{phase: circuitEnd, technique: "cone", rewrite: rewrite.Cone, linear: true},
	{
		phase: circuitEnd, technique: "miniscope", rewrite: rewrite.Miniscope,
		linear: true, step: evidence.Miniscope,
	},

	{
		phase: incremental, technique: "equiv", start: (*Run).startEquivalences,
		ticksPerLiteral: 100, linear: true, opening: 1,
	},
	{
		phase: incremental, technique: "gates", start: starts(reduce.NewGates),
		ticksPerLiteral: 200, opening: 2,
	},
	{
		phase: incremental, technique: "subsume", start: starts(reduce.NewSubsumer),
		ticksPerLiteral: 200, linear: true, opening: 3,
	},
	{
		phase: incremental, technique: "strengthen", start: starts(reduce.NewStrengthener),
		ticksPerLiteral: 250, linear: true, opening: 4,
	},
	{
		phase: incremental, technique: "qbce", start: starts(blocked.NewClauses),
		ticksPerLiteral: 300, linear: true,
	},
	{
		phase: incremental, technique: "ble", start: starts(blocked.NewLiterals),
		ticksPerLiteral: 100, linear: true, step: evidence.DropUniversal,
	},
	{
		phase: incremental, technique: "ve", role: eliminating, start: starts(reduce.NewEliminator),
		ticksPerLiteral: 600, linear: true,
	},
	{
		phase: incremental, technique: "expand", role: expanding, start: (*Run).startExpander,
		ticksPerLiteral: 100, step: evidence.Expand,
	},

	{
		phase: global, technique: "fl-abs", start: starts(failedlit.NewAbstraction),
		ticksPerLiteral: 60, opening: 6,
	},
	{
		phase: global, technique: "equiv", start: starts(reduce.NewLifter),
		ticksPerLiteral: 100, opening: 5,
	},
	{
		phase: global, technique: "fl-qres", start: starts(failedlit.NewQResolution),
		ticksPerLiteral: 50,
	},
	{
		phase: global, technique: "deps", start: starts(reduce.NewDependencies),
		ticksPerLiteral: 25, step: evidence.DependencyReduction,
	},
	{
		phase: global, technique: "gates", start: starts(reduce.NewSubstituter),
		ticksPerLiteral: 20,
	},
	{
		phase: global, technique: "sweep", role: sweeping, start: starts(reduce.NewSweeper),
		ticksPerLiteral: 25, step: evidence.Sweep,
	},
	{
		phase: global, technique: "define", start: starts(reduce.NewSemanticEliminator),
		ticksPerLiteral: 25, step: evidence.SemanticElimination,
	},
	{
		phase: global, technique: "define", start: starts(reduce.NewPadoa),
		ticksPerLiteral: 15, step: evidence.Redefine,
	},
	{
		phase: global, technique: "vivify", start: starts(reduce.NewVivifier),
		ticksPerLiteral: 100,
	},
	{
		phase: global, technique: "hte", start: starts(blocked.NewHidden),
		ticksPerLiteral: 50,
	},
	{
		phase: global, technique: "cce", start: starts(blocked.NewCovered),
		ticksPerLiteral: 100,
	},
	{
		phase: global, technique: "qrat", start: starts(blocked.NewQRAT),
		ticksPerLiteral: 30,
	},
	{
		phase: global, technique: "trivial", role: satSolving, start: starts(reduce.NewTrivial),
		ticksPerLiteral: 100,
	},
	{
		phase: global, technique: "fl-sat", start: starts(failedlit.NewSAT),
		ticksPerLiteral: 100,
	},
}

// pass is one traversal of the formula by a technique. A technique may have several passes.
type pass struct {
	phase     phase
	technique Technique
	// linear is true if the pass takes about linear time. Fast effort runs only the linear passes.
	linear bool
	// onRequest is true if the pass has shown no gain at default effort. Such a pass runs only at a
	// higher effort, or if Options.Only lists its technique.
	onRequest bool
	// step names the kind of change that the pass makes. The pass is skipped if a requested proof
	// or certificate cannot justify such a change. The zero value means that all proofs and
	// certificates can justify the pass.
	step evidence.Step

	// rewrite is the implementation of a pass that works on a circuit. The fields below apply only
	// to passes that work on clauses.
	rewrite func(*rewrite.Rewriter)

	// start creates the object that runs the pass. That object keeps the pass's state from one call
	// to the next.
	start func(*Run) runner
	// ticksPerLiteral is the pass's initial budget for each literal of the formula.
	ticksPerLiteral work.Ticks
	// opening is nonzero if the pass also runs once before the first round of simplification. These
	// early calls are made in ascending order of this field. They are for passes that need intact
	// gates, because the first round removes the clauses of many gates.
	opening int
	// role is set if the schedule needs to find this pass, to call or adjust it outside the regular
	// rounds.
	role role
}

// phase says when a pass runs.
type phase uint8

const (
	// circuitSymmetry is the phase that normalises a circuit input and breaks its symmetries,
	// before other passes hide the symmetries. The whole phase is skipped if symmetry breaking is
	// switched off.
	circuitSymmetry phase = iota
	// circuitRound is the phase whose passes are repeated as long as they shrink the circuit.
	circuitRound
	// circuitEnd is the phase whose passes run once, just before the circuit is encoded as clauses.
	circuitEnd
	// incremental is the phase whose passes revisit only the clauses that have changed. These
	// passes are repeated after changes.
	incremental
	// global is the phase whose passes read all clauses. Each of these passes runs once per round.
	global
)

// role identifies a pass that the schedule calls or adjusts outside the regular rounds.
type role uint8

const (
	// eliminating marks the pass of variable elimination. The schedule adjusts how many clauses one
	// elimination may add.
	eliminating role = iota + 1
	// expanding marks the pass of universal expansion. In the regular rounds the pass makes only
	// cheap expansions, and the schedule calls it separately for expansions that add many literals.
	expanding
	// sweeping marks the pass of SAT sweeping. The schedule also calls it after universal
	// expansions that add many literals.
	sweeping
	// satSolving marks the pass that tests for trivial truth. The schedule also calls this pass to
	// solve a formula without universals.
	satSolving
)

// runner is the implementation of a simplification pass on clauses.
type runner interface {
	// Run performs the pass within the meter's budget. It returns true if the pass has reached its
	// fixed point, which means that another call on the same formula would find nothing.
	Run() bool
}

// starts adapts a technique's constructor for use as pass.start. The returned function calls the
// constructor with the run's propagator.
func starts[R runner](constructor func(*qbcp.Propagator) R) func(*Run) runner {
	return func(r *Run) runner { return constructor(r.propagator) }
}

func (r *Run) startEquivalences() runner {
	equivalences := reduce.NewEquivalences(r.propagator)
	equivalences.Once = r.fast()
	return equivalences
}

func (r *Run) startExpander() runner {
	expander := reduce.NewExpander(r.propagator)
	expander.CheapGrowth = tuning.CheapGrowth
	return expander
}
