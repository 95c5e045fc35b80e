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
// Four techniques have no pass on clauses. Unit and pure literals are propagated after every pass.
// Symmetries are broken before the rounds, and the search is the engines' work: see Simplify.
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

	{phase: circuitEnd, technique: "onepoint", rewrite: rewrite.OnePoint, linear: true},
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
	// step is set if some kind of proof or certificate cannot justify the changes that the pass
	// makes. A run that must produce that kind of proof or certificate skips the pass.
	step evidence.Step

	// rewrite runs a pass on a circuit. All further fields are for the passes on clauses.
	rewrite func(*rewrite.Rewriter)

	// start creates the runner, which keeps the pass's state from one call to the next.
	start func(*Run) runner
	// ticksPerLiteral is the pass's initial budget for each literal of the formula.
	ticksPerLiteral work.Ticks
	// opening is nonzero if the pass also runs once before the first round, and then gives the
	// pass's place in that sequence. Such passes need intact gates, and the first round eliminates
	// many gates' clauses.
	opening int
	// role is set if the schedule needs to find this pass, to call or adjust it outside the regular
	// rounds.
	role role
}

// phase says when a pass runs.
type phase uint8

const (
	// circuitSymmetry passes normalise a circuit input and break its symmetries, before other
	// passes hide them. The whole phase is skipped if symmetry breaking is switched off.
	circuitSymmetry phase = iota
	// circuitRound passes are repeated while they shrink the circuit.
	circuitRound
	// circuitEnd passes run once, before the circuit is encoded as clauses.
	circuitEnd
	// incremental passes revisit only the clauses that changed, and are repeated after changes.
	incremental
	// global passes go over all clauses, once a round.
	global
)

// role identifies a pass that the schedule calls or adjusts outside the regular rounds.
type role uint8

const (
	// eliminating is variable elimination, whose bound on added clauses is raised and lowered.
	eliminating role = iota + 1
	// expanding is universal expansion, which also makes the costly expansions.
	expanding
	// sweeping is SAT sweeping, which also runs after each costly expansion.
	sweeping
	// satSolving is the test for trivial truth, which also solves a formula without universals.
	satSolving
)

// runner is a pass on clauses.
type runner interface {
	// Run works within the meter's budget. It reports whether the pass has reached its fixed
	// point, so that another call on the same formula would find nothing.
	Run() bool
}

// starts adapts the constructor of a technique to the field pass.start.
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
