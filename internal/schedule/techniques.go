package schedule

import (
	"qprep/blocked"
	"qprep/failedlit"
	"qprep/internal/work"
	"qprep/qbcp"
	"qprep/reduce"
)

// Technique is a row of the table that flags, help, statistics and tests are
// driven from.
type Technique struct {
	Name    string
	Summary string
	// Bloqqer is the flag with which Bloqqer's users switch it off, if any.
	Bloqqer string
	passes  []pass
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
	build  func(*qbcp.Engine) runner
}

type position uint8

// Light passes revisit only what changed, and run after every change. Deep ones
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

	firstDeep
	atAbstraction
	atLift
	atQResolution
	atDependencies
	atSubstitute
	atVivify
	atHidden
	atCovered
	atQRAT
	atTrivial
	atSAT
)

func light[R runner](at position, perLiteral work.Ticks, build func(*qbcp.Engine) R) pass {
	p := costly(at, perLiteral, build)
	p.linear = true
	return p
}

func costly[R runner](at position, perLiteral work.Ticks, build func(*qbcp.Engine) R) pass {
	return pass{position: at, perLiteral: perLiteral, build: func(e *qbcp.Engine) runner { return build(e) }}
}

// Techniques lists all techniques. The first two have no pass: they follow every
// change of the others.
func Techniques() []Technique {
	row := func(name, bloqqer, summary string, passes ...pass) Technique {
		return Technique{Name: name, Summary: summary, Bloqqer: bloqqer, passes: passes}
	}
	return []Technique{
		row("unit", "", "unit literals"),
		row("pure", "", "pure literals"),
		row("fl-abs", "", "failed literals on an abstraction of the prefix", costly(atAbstraction, 100, failedlit.NewAbstraction)),
		row("fl-qres", "", "failed literals validated by Q-resolution", costly(atQResolution, 50, failedlit.NewQResolution)),
		row("fl-sat", "", "literals that the matrix implies, by SAT", costly(atSAT, 150, failedlit.NewSAT)),
		row("qbce", "bce", "blocked clauses", light(atBlocked, 300, blocked.NewClauses)),
		row("subsume", "", "subsumed clauses", light(atSubsume, 300, reduce.NewSubsumer)),
		row("strengthen", "", "self-subsuming resolution", light(atStrengthen, 400, reduce.NewStrengthener)),
		row("equiv", "eq", "equivalent literals, and what both probes of a variable imply",
			light(atEquivalences, 100, reduce.NewEquivalences), costly(atLift, 100, reduce.NewLifter)),
		row("gates", "", "equal gates, substitution, defined variables moved outward",
			costly(atGates, 200, reduce.NewGates), costly(atSubstitute, 20, reduce.NewSubstituter)),
		row("ve", "ve", "bounded variable elimination", light(atEliminate, 600, reduce.NewEliminator)),
		row("expand", "exp", "universal expansion", costly(atExpand, 100, reduce.NewExpander)),
		row("hte", "hte", "hidden tautologies", costly(atHidden, 100, blocked.NewHidden)),
		row("cce", "cce", "hidden and covered blocked clauses", costly(atCovered, 100, blocked.NewCovered)),
		row("ble", "ble", "blocked universal literals", light(atBlockedLiterals, 100, blocked.NewLiterals)),
		row("qrat", "", "clauses and universal literals that are QRAT", costly(atQRAT, 100, blocked.NewQRAT)),
		row("vivify", "", "clauses shortened by propagation", costly(atVivify, 100, reduce.NewVivifier)),
		row("deps", "", "universal reduction by resolution-path dependencies", costly(atDependencies, 50, reduce.NewDependencies)),
		row("trivial", "", "trivial truth and falsity, and SAT once no universal is left", costly(atTrivial, 100, reduce.NewTrivial)),
	}
}
