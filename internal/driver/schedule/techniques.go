package schedule

import (
	"qprep/blocked"
	"qprep/failedlit"
	"qprep/internal/base/work"
	"qprep/internal/formula/evidence"
	"qprep/internal/rewrite"
	"qprep/qbcp"
	"qprep/reduce"
)

// Technique is the name of a technique.
type Technique string

// Row is a row of the table that flags, help, statistics and tests are
// driven from.
type Row struct {
	Name    Technique
	Summary string
	// Bloqqer is the flag with which Bloqqer's users switch it off, if any.
	Bloqqer string
	// CircuitsOnly tells that the technique does nothing to clauses.
	CircuitsOnly bool
	// LinearOnly tells that the technique does not hold for DQBF, and waits for a linear prefix.
	LinearOnly bool
	passes     []pass
	// rewrite is what the technique does to a circuit, if anything.
	rewrite func(*rewrite.Rewriter)
	// step keeps the whole technique out of a run whose evidence cannot follow it.
	step evidence.Step
}

// runner works within the meter's budget, and reports whether another call on
// the same formula would find nothing.
type runner interface{ Run() bool }

// pass is one way in which a technique goes over the formula.
type pass struct {
	// position orders the passes of all techniques.
	position position
	// perLiteral is the pass's credit for each literal of the formula.
	perLiteral work.Ticks
	// linear passes are the ones that run at fast effort.
	linear bool
	// step keeps the pass out of a run whose evidence cannot follow it.
	step  evidence.Step
	build func(*qbcp.Propagator) runner
}

type position uint8

// Incremental passes revisit only what changed, and run after every change. Global ones
// go over the whole formula, once a round.
const (
	atEquivalences position = iota
	atGates
	atSubsume
	atStrengthen
	atBlocked
	atBlockedLiterals
	atEliminate
	atExpand

	firstGlobal
	atAbstraction
	atLift
	atQResolution
	atDependencies
	atSubstitute
	atSweep
	atSemantic
	atPadoa
	atVivify
	atHidden
	atCovered
	atQRAT
	atTrivial
	atSAT
)

func linear[R runner](at position, perLiteral work.Ticks, build func(*qbcp.Propagator) R) pass {
	p := superlinear(at, perLiteral, build)
	p.linear = true
	return p
}

func superlinear[R runner](at position, perLiteral work.Ticks, build func(*qbcp.Propagator) R) pass {
	return pass{position: at, perLiteral: perLiteral, build: func(e *qbcp.Propagator) runner { return build(e) }}
}

// as names the step that a pass takes, if some evidence cannot follow it.
func (p pass) as(step evidence.Step) pass {
	p.step = step
	return p
}

// Techniques returns the names of all techniques.
func Techniques() (names []Technique) {
	for _, row := range Table() {
		names = append(names, row.Name)
	}
	return names
}

// Table lists all techniques. Unit and pure literals have no pass, since they follow every change by the others. The
// search has none because the driver gives it to the engines, and symmetries are broken outside the rounds.
func Table() []Row {
	row := func(name Technique, bloqqer, summary string, passes ...pass) Row {
		return Row{Name: name, Summary: summary, Bloqqer: bloqqer, passes: passes}
	}
	also := func(t Row, onCircuits func(*rewrite.Rewriter)) Row {
		t.rewrite = onCircuits
		return t
	}
	circuits := func(name Technique, summary string, do func(*rewrite.Rewriter)) Row {
		return Row{Name: name, Summary: "circuits: " + summary, CircuitsOnly: true, rewrite: do}
	}
	qbf := func(t Row) Row {
		t.LinearOnly = true
		return t
	}
	only := func(step evidence.Step, t Row) Row {
		t.step = step
		return t
	}
	return []Row{
		also(row("unit", "", "unit literals"), rewrite.Unit),
		also(row("pure", "", "pure literals"), rewrite.Pure),
		row("fl-abs", "", "failed literals on an abstraction of the prefix", superlinear(atAbstraction, 60, failedlit.NewAbstraction)),
		qbf(row("fl-qres", "", "failed literals validated by Q-resolution", superlinear(atQResolution, 50, failedlit.NewQResolution))),
		row("fl-sat", "", "literals that the matrix implies, by SAT", superlinear(atSAT, 100, failedlit.NewSAT)),
		row("qbce", "bce", "blocked clauses", linear(atBlocked, 300, blocked.NewClauses)),
		row("subsume", "", "subsumed clauses", linear(atSubsume, 200, reduce.NewSubsumer)),
		row("strengthen", "", "self-subsuming resolution", linear(atStrengthen, 250, reduce.NewStrengthener)),
		row("equiv", "eq", "equivalent literals, and what both probes of a variable imply",
			linear(atEquivalences, 100, reduce.NewEquivalences), superlinear(atLift, 100, reduce.NewLifter)),
		row("gates", "", "equal gates, substitution, defined variables moved outward",
			superlinear(atGates, 200, reduce.NewGates), superlinear(atSubstitute, 20, reduce.NewSubstituter)),
		row("ve", "ve", "bounded variable elimination", linear(atEliminate, 600, reduce.NewEliminator)),
		row("expand", "exp", "universal expansion", superlinear(atExpand, 100, reduce.NewExpander).as(evidence.Expand)),
		row("hte", "hte", "hidden tautologies", superlinear(atHidden, 50, blocked.NewHidden)),
		row("cce", "cce", "hidden and covered blocked clauses", superlinear(atCovered, 100, blocked.NewCovered)),
		qbf(row("ble", "ble", "blocked universal literals", linear(atBlockedLiterals, 100, blocked.NewLiterals).as(evidence.DropUniversal))),
		row("qrat", "", "clauses and universal literals that are QRAT", superlinear(atQRAT, 30, blocked.NewQRAT)),
		row("vivify", "", "clauses shortened by propagation", superlinear(atVivify, 100, reduce.NewVivifier)),
		row("deps", "", "universal reduction by resolution-path dependencies", superlinear(atDependencies, 25, reduce.NewDependencies).as(evidence.DependencyReduction)),
		row("trivial", "", "trivial truth and falsity, and SAT once no universal is left", superlinear(atTrivial, 100, reduce.NewTrivial)),
		row("define", "", "definitions found by SAT, eliminated or moved outward",
			superlinear(atSemantic, 25, reduce.NewSemanticEliminator).as(evidence.SemanticElimination), superlinear(atPadoa, 15, reduce.NewPadoa).as(evidence.Redefine)),
		also(row("sweep", "", "gates that compute the same function, by simulation and SAT", superlinear(atSweep, 25, reduce.NewSweeper).as(evidence.Sweep)), rewrite.Sweep),
		only(evidence.EngineVerdict, row("search", "", "a short search, which counts only if it decides the formula")),
		only(evidence.BreakSymmetry, also(row("symmetry", "", "constraints that rule out all but one of some symmetric moves"), rewrite.BreakSymmetries)),
		circuits("constants", "constant gates, and repeated or opposite inputs", rewrite.Constants),
		circuits("hash", "gates with the same inputs", rewrite.Hash),
		circuits("cone", "gates that the output does not read", rewrite.Cone),
		circuits("flatten", "nested conjunctions and disjunctions", rewrite.Flatten),
		circuits("rewrite", "two-level rewriting", rewrite.TwoLevel),
		only(evidence.Miniscope, circuits("miniscope", "variables moved out past those that their part does not read", rewrite.Miniscope)),
		circuits("prenex", "quantifier gates placed for the fewest alternations", nil),
	}
}
