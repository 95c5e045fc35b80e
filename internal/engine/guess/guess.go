// Package guess decides a circuit in which one player wins by copying.
//
// Idea. The engine guesses that each variable of a player copies an outer variable or gate, by
// matching the two sides of the circuit's comparisons (match.go). It substitutes the guess, and
// simplifies by hashing and sweeping. The expansion engine decides what is left. If the player loses
// with the guess, the guess may still be right for some variables. The expansion engine then gets
// the whole circuit, and uses the guess in its refinements as far as each counterexample allows.
//
// Example. ∃p,q ∀x,y. x·y ≠ p·q compares two multipliers. Matching them gives x = p and y = q. After
// the substitution the multipliers hash to the same gates, and the output is the constant false.
//
// Soundness. Substituting functions of outer variables for one player's variables can only hurt
// that player. So a win with the guess is a win, and a loss with the guess shows nothing.
//
// Cost. A circuit without comparisons costs one pass. Otherwise the engine spends a budget in
// proportion to the circuit, and then gives up.
//
// When. The engine is the technique "guess". It runs on the input, whose gates are still intact.
//
// SMT solvers find such strategies by instantiating variables with terms of the formula
// (Wintersteiger, Hamadi and de Moura, FMSD 2013).
package guess

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/sat/fraig"
	"qprep/qdimacs"
)

// Engine tries to decide a circuit by guessing that one player's variables copy outer variables or
// gates.
type Engine struct {
	given   circuit.Circuit
	meter   *work.Meter
	options expansion.Options
	// hashed is a structurally hashed copy of the input circuit. `source` maps each variable of
	// `hashed` to the input circuit's variable.
	hashed circuit.Circuit
	source []circuit.Node
	// helper is the expansion engine that is running, if any.
	helper *expansion.Engine
	// guesses counts the guessed strategies that the engine has tried.
	guesses int
}

// New returns the engine. The options are passed on to the expansion engine.
func New(c circuit.Circuit, meter *work.Meter, options expansion.Options) *Engine {
	return &Engine{given: c, meter: meter, options: options}
}

// Status implements game.Engine.
func (e *Engine) Status() game.Status {
	const perNode = 200
	status := game.Status{Steps: e.guesses, Bytes: perNode * int64(e.given.Len())}
	if e.helper != nil {
		status.Bytes += e.helper.Status().Bytes
	}
	return status
}

// Solve implements game.Engine. The outcome is unknown if no guess leads to a verdict.
func (e *Engine) Solve() game.Outcome {
	e.hashed, e.source = e.substitute(e.given, nil)
	var shapes *view
	for _, player := range [...]logic.Level{1, 0} {
		pairs := comparisons(e.hashed, player)
		e.meter.Add(e.hashed.Len())
		if len(pairs) == 0 || e.meter.Stopped() {
			continue
		}
		if shapes == nil {
			shapes = newView(e.hashed, e.meter)
		}
		copies := match(shapes, player, pairs, e.meter)
		if !e.coversEnough(player, copies) {
			continue
		}
		e.guesses++
		outcome := e.check(player, copies)
		if outcome.Truth == qdimacs.Unknown {
			outcome = e.refineBy(player, copies)
		}
		if outcome.Truth != qdimacs.Unknown {
			return inSource(outcome, e.hashed.Graph, e.source, e.given.Len())
		}
	}
	return game.Outcome{}
}

// coversEnough reports whether a guessed strategy has a function for at least half of the player's
// variables outside the outermost block. A guess for fewer variables usually comes from a chance
// match.
func (e *Engine) coversEnough(player logic.Level, copies circuit.Image) bool {
	blocks := e.hashed.Blocks()
	first := 0
	if len(blocks[0]) == 0 {
		first = 1
	}
	var guessed, all int
	for level := first + 1; level < len(blocks); level++ {
		if logic.Level(level)&1 != player {
			continue
		}
		for _, n := range blocks[level] {
			all++
			if copies[n] != circuit.NoLit {
				guessed++
			}
		}
	}
	return guessed > 0 && 2*guessed >= all
}

// budget returns the work limit, in ticks, for one SAT sweep or one run of the expansion engine on
// a guessed strategy.
func (e *Engine) budget() work.Ticks {
	return tuning.GuessTicksPerEdge*work.Ticks(e.hashed.Edges()) + tuning.GuessBaseTicks
}

// check tests a guessed strategy for one player. It substitutes the functions in `copies` for the
// player's variables, and solves the remaining circuit. It returns the outcome if the player wins,
// and an unknown outcome otherwise.
func (e *Engine) check(player logic.Level, copies circuit.Image) game.Outcome {
	restricted, source := e.substitute(e.hashed, copies)
	e.meter.Within(e.budget(), func() { restricted = swept(restricted, e.meter) })
	outcome := e.expand(restricted, e.options)
	if outcome.Truth != game.Winner(player) {
		return game.Outcome{}
	}
	outcome = inSource(outcome, restricted.Graph, source, e.hashed.Len())
	if remaining := outcome.Functions; remaining != nil {
		outcome.Functions = func(g *circuit.Graph, functions []circuit.Lit) bool {
			if !remaining(g, functions) {
				return false
			}
			e.addCopies(copies, g, functions)
			return true
		}
	}
	return outcome
}

// refineBy runs the expansion engine on the whole circuit. `copies` holds guessed functions for the
// player's variables, which the expansion engine tries in its refinements.
func (e *Engine) refineBy(player logic.Level, copies circuit.Image) game.Outcome {
	options := e.options
	options.Guess = copies
	blocks := e.hashed.Blocks()
	// The expansion engine accepts guessed functions only for the second block of a circuit with
	// two blocks.
	answering := 1
	if len(blocks[0]) == 0 {
		answering = 2
	}
	if answering != len(blocks)-1 || logic.Level(answering)&1 != player {
		return game.Outcome{}
	}
	return e.expand(e.hashed, options)
}

// expand runs the expansion engine on c, with the work limit that e.budget returns.
func (e *Engine) expand(c circuit.Circuit, options expansion.Options) (outcome game.Outcome) {
	e.meter.Within(e.budget(), func() {
		e.helper = expansion.New(c, e.meter, options)
		outcome = e.helper.Solve()
	})
	return outcome
}

// substitute returns a structurally hashed circuit in which each variable n of c is replaced by
// copies[n], unless that entry is NoLit or `copies` is nil. In the new circuit, the variables come
// before the gates. The second result maps each new variable to its original in c.
func (e *Engine) substitute(c circuit.Circuit, copies circuit.Image) (circuit.Circuit, []circuit.Node) {
	g := circuit.NewGraph()
	source := make([]circuit.Node, 1)
	image := slices.Repeat(circuit.Image{circuit.NoLit}, c.Len())
	image[0] = circuit.False
	for n := range c.Nodes() {
		if c.IsVariable(n) && (copies == nil || copies[n] == circuit.NoLit) {
			image[n] = g.Variable(c.Level(n.Pos()))
			source = append(source, n)
		}
	}
	definition := func(n circuit.Node) circuit.Lit { return copies[n] }
	output := g.Substitute(c.Graph, c.Output.Node(), image, definition).NotIf(c.Output.Negative())
	e.meter.Add(6 * c.Edges())
	return circuit.Circuit{Graph: g, Output: output}, source
}

// swept returns a copy of c in which SAT sweeping has merged equivalent gates. In c, all variables
// must come before the gates. Each variable has the same node in the copy as in c.
func swept(c circuit.Circuit, meter *work.Meter) circuit.Circuit {
	fanouts := c.Fanouts()
	if !c.IsGate(c.Output.Node()) {
		return c
	}
	equal := fraig.Sweep(c.Graph, func(n circuit.Node) bool { return fanouts[n] > 0 }, meter)
	g := circuit.NewGraph()
	image := make(circuit.Image, c.Len())
	var inputs []circuit.Lit
	for n := range c.Nodes() {
		switch {
		case c.IsVariable(n):
			image[n] = g.Variable(c.Level(n.Pos()))
		case equal[n] != n.Pos():
			image[n] = image.Of(equal[n])
		default:
			inputs = image.Append(inputs[:0], c.Inputs(n))
			image[n] = g.And(inputs...)
		}
	}
	return circuit.Circuit{Graph: g, Output: image.Of(c.Output)}
}

// addCopies completes a winning strategy with the guessed functions. copies[n] is the guessed
// function of the variable n, as a literal of e.hashed, or NoLit if there is no guess. addCopies
// builds each guessed function in g, and stores it in functions[n]. The entries of `functions` for
// all other variables must already be filled in.
func (e *Engine) addCopies(copies circuit.Image, g *circuit.Graph, functions []circuit.Lit) {
	image := slices.Repeat(circuit.Image{circuit.NoLit}, e.hashed.Len())
	image[0] = circuit.False
	for n := range e.hashed.Nodes() {
		if e.hashed.IsVariable(n) && copies[n] == circuit.NoLit {
			image[n] = functions[n]
		}
	}
	definition := func(n circuit.Node) circuit.Lit { return copies[n] }
	for n := range e.hashed.Nodes() {
		if copies[n] != circuit.NoLit {
			functions[n] = g.Substitute(e.hashed.Graph, n, image, definition)
		}
	}
}

// inSource takes the outcome of solving a copy of a circuit, and returns the same outcome for the
// original circuit. `source` maps each variable of the copy to its node in the original. `nodes` is
// the number of nodes in the original.
func inSource(outcome game.Outcome, copied *circuit.Graph, source []circuit.Node, nodes int) game.Outcome {
	translated := game.Outcome{Truth: outcome.Truth, Play: make([]bool, nodes)}
	for n, original := range source {
		translated.Play[original] = outcome.Play[n]
	}
	if outcome.Functions != nil {
		translated.Functions = func(g *circuit.Graph, functions []circuit.Lit) bool {
			return game.OnCircuit(outcome.Functions, copied, source, g, functions) != nil
		}
	}
	return translated
}
