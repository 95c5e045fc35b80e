package portfolio

import (
	"fmt"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/evidence/certificate"
	"slices"
)

// Role says what a position is to the run.
type Role uint8

// The roles.
const (
	// Input is the formula before any clause technique, where every gate is still intact.
	Input Role = iota
	// Simplified is a result of the techniques.
	Simplified
	// Defined is such a result as a circuit, with the definitions that only SAT finds.
	Defined
	// Expanded is such a result without its last universal block. The techniques have not kept it.
	Expanded
	// Brief is a formula that gets only a short search.
	Brief
	roles
)

// beside reports whether a position of that role is another form of the newest formula, and not its successor.
func (r Role) beside() bool { return r == Defined || r == Expanded }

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
func shapeOf(blocks [][]circuit.Node, role Role) shape {
	universals := 0
	for level := 1; level < len(blocks); level += 2 {
		universals += len(blocks[level])
	}
	switch {
	case universals == 0:
		return noUniversal
	case len(blocks) <= 3 || universals <= tuning.FewUniversals && role != Brief:
		return fewBlocks
	case len(blocks) < tuning.DeepPrefix:
		return someBlocks
	}
	return manyBlocks
}

// Position is one state of the working formula, in the forms that the engines take. It never
// changes, so the techniques can go on while engines read it.
type Position struct {
	gate.Recovered
	formula.Moment
	Role Role

	// clauses is nil unless an engine needs it.
	clauses        *game.Game
	withoutClauses bool
	// outermost is the first level that a gate may have.
	outermost logic.Level
	shape     shape
	// number counts the simplified formulas, from 1.
	number int
	// units are literals of the formula that engines have proved. The portfolio's mutex guards them.
	units []logic.Lit
}

// NewPosition takes down an undecided formula and its circuit, for the engines that the options admit.
func (o Options) NewPosition(f *formula.Formula, gates gate.Recovered, role Role) *Position {
	p := &Position{Recovered: gates, Moment: f.Moment(), Role: role, outermost: f.OutermostFor()}
	p.shape = shapeOf(gates.Blocks(), role)
	if slices.ContainsFunc(engines(), func(e engine) bool { return o.admits(e, p) && e.onClauses }) {
		p.clauses = game.New(f)
	}
	p.withoutClauses = p.clauses == nil
	return p
}

// FewBlocks reports whether the prefix has few blocks or few universals, which suits expansion.
func (p *Position) FewBlocks() bool { return p.shape <= fewBlocks }

func (p *Position) String() string {
	switch p.Role {
	case Simplified:
		return fmt.Sprint("formula ", p.number)
	case Defined:
		return "definitions"
	case Expanded:
		return "expanded"
	default:
		return "input"
	}
}

// Verdict is what a worker found on a position.
type Verdict struct {
	game.Outcome
	*Position
	// Engine is empty if the techniques found it.
	Engine Name
	// Game, if set, is what the outcome's variables go by. Otherwise they are the circuit's nodes.
	Game *game.Game
	// Proof is that of the abstraction engine, if one was asked for.
	Proof *abstraction.Proof
	// Certificate has the winner's functions for the input, if they were asked for.
	Certificate *certificate.Builder
}

// Move returns the winning values of the position's outer variables, if they are the winner's.
func (v *Verdict) Move() (move []logic.Lit) {
	if v.Engine == "" || len(v.Outer) == 0 || game.Winner(v.Levels[v.Outer[0]]) != v.Truth {
		return nil
	}
	values := make(game.Play, len(v.Levels))
	if v.Game != nil {
		for i, x := range v.Game.Source {
			values[x] = v.Play[i]
		}
	} else {
		v.Evaluate(v.Play)
		for _, x := range v.Outer {
			values[x] = v.Play.Holds(v.Lits[x])
		}
	}
	for _, x := range v.Outer {
		move = append(move, x.Pos().NotIf(!values[x]))
	}
	return move
}

// As returns the position in another role.
func (p *Position) As(role Role) *Position {
	other := *p
	other.Role, other.shape = role, shapeOf(p.Blocks(), role)
	return &other
}
