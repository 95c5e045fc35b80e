package refutation

import (
	"iter"
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/evidence/proof"
	"qprep/internal/logic"
	"qprep/internal/sat"
	"qprep/internal/tuning"
	"qprep/internal/work"
)

// Strategy is winning functions for the universal player of a game.
type Strategy struct {
	Graph *circuit.Graph
	// Functions is by variable of the game, and has a variable of the graph for each existential one.
	Functions circuit.Image
	// Hints yield cubes of the graph's literals that probably contradict the clauses, each easily once the earlier ones
	// are known to. They may add to the graph.
	Hints []iter.Seq[[]circuit.Lit]
}

// substitution is the game's clauses with functions in place of the universals.
type substitution struct {
	*prover
	Strategy
	game *game.Game
	// lits is by node, and has NoLit for the gates that have no variable yet.
	lits circuit.Image
	// gates and parts are by variable: the node of a new one, and the step that defines it.
	gates []circuit.Node
	parts []sat.Part
}

// ByFunctions returns a QRAT refutation, or nil if the meter or the memory runs out.
//
// The gates of the functions become new variables. For a universal u with the function s, another new variable p says
// that u equals s, so each clause follows with s for u, unless p is false. Once u is left only in the two clauses
// that imply p, it is blocked there, since s is outer to it. Without it these clauses make p true.
func ByFunctions(g *game.Game, strategy Strategy, meter *work.Meter, maxBytes int64) *Proof {
	n := len(g.Levels)
	s := &substitution{prover: newProver(n, meter, maxBytes), Strategy: strategy, game: g, gates: make([]circuit.Node, n), parts: make([]sat.Part, n)}
	s.lits = slices.Repeat(circuit.Image{logic.NoLit}, s.Graph.Len())
	for v, level := range g.Levels {
		if !level.Universal() {
			s.lits[s.Functions[v].Var()] = logic.Var(v).Pos()
		}
	}
	values, matrix := make(circuit.Image, n), step{given: true}
	for v, function := range s.Functions {
		values[v] = s.lit(function)
		matrix.uses = append(matrix.uses, s.defined(values[v].Var()))
	}
	whole := s.begin(matrix)
	for _, clause := range g.Clauses {
		s.solver.Add(values.Append(nil, clause)...)
	}
	for _, hints := range s.Hints {
		for hint := range hints {
			if s.refuted || meter.Stopped() || s.solver.Bytes() > maxBytes/4 {
				break
			}
			var cube []logic.Lit
			for _, l := range hint {
				cube = append(cube, s.lit(l))
			}
			meter.Within(tuning.HintTicks, func() { s.refute(cube, s.defined) })
		}
	}
	if s.refute(nil, s.defined); !s.refuted {
		return nil
	}
	last := &s.steps[len(s.steps)-1]
	last.uses = append(last.uses, whole)
	s.trim()
	out := &Proof{source: g.Source}
	for v := logic.Var(n); int(v) < len(s.gates); v++ {
		if s.needs(s.parts[v]) {
			s.define(v, func(clause ...logic.Lit) { out.line(proof.Add, clause...) })
		}
		// qrat-trim settles a variable's block once both signs have come up, so the constant needs such a clause.
		if s.needs(s.parts[v]) && s.gates[v] == 0 {
			out.line(proof.Add, logic.Var(len(s.gates)+n).Pos(), v.Neg())
		}
	}
	s.substitute(values, out)
	s.writeLemmas(out)
	return out
}

func (s *substitution) defined(v logic.Var) sat.Part { return s.parts[v] }

// lit returns the solver's literal for one of the graph, and defines the gates below it first.
func (s *substitution) lit(l circuit.Lit) logic.Lit {
	s.lits = append(s.lits, slices.Repeat(circuit.Image{logic.NoLit}, s.Graph.Len()-len(s.lits))...)
	for path := []circuit.Node{l.Var()}; len(path) > 0; {
		n, height := path[len(path)-1], len(path)
		for i := 0; i < len(s.Graph.Inputs(n)) && s.lits[n] == logic.NoLit; i++ {
			if input := s.Graph.Inputs(n)[i].Var(); s.lits[input] == logic.NoLit {
				path = append(path, input)
			}
		}
		if len(path) > height {
			continue
		}
		if path = path[:height-1]; s.lits[n] == logic.NoLit {
			v, definition := s.solver.NewVar(), step{given: true}
			for _, input := range s.Graph.Inputs(n) {
				definition.uses = append(definition.uses, s.defined(s.lits[input.Var()].Var()))
			}
			// The constant node is false, and so the negation of an empty conjunction.
			s.lits[n], s.gates, s.parts = v.Pos().NotIf(n == 0), append(s.gates, n), append(s.parts, s.begin(definition))
			s.define(v, s.solver.Add)
		}
	}
	return s.lits.Of(l)
}

// define adds the clauses of a gate. The first has all inputs, which tells a checker the gate's block.
func (s *substitution) define(v logic.Var, add func(...logic.Lit)) {
	inputs, long := s.lits.Append(nil, s.Graph.Inputs(s.gates[v])), []logic.Lit{v.Pos()}
	for _, l := range inputs {
		long = append(long, l.Not())
	}
	add(long...)
	for _, l := range inputs {
		add(v.Neg(), l)
	}
}

// substitute replaces each clause by the one with values for its universals.
func (s *substitution) substitute(values circuit.Image, out *Proof) {
	equal := func(u logic.Var) logic.Lit { return (logic.Var(len(s.gates)) + u).Pos() }
	var universals []logic.Var
	for level := 1; level < len(s.game.Blocks); level += 2 {
		universals = append(universals, s.game.Blocks[level]...)
	}
	bothSigns := func(kind proof.Kind, line func(u, value, p logic.Lit) []logic.Lit) {
		for _, u := range universals {
			for _, l := range u.Lits() {
				out.line(kind, line(l, values.Of(l), equal(u))...)
			}
		}
	}
	implied := func(u, value, p logic.Lit) []logic.Lit { return []logic.Lit{p.Not(), u.Not(), value} }
	bothSigns(proof.Add, func(u, value, p logic.Lit) []logic.Lit { return []logic.Lit{p, u, value} })
	bothSigns(proof.Add, implied)
	for _, clause := range s.game.Clauses {
		lits := values.Append(nil, clause)
		for _, l := range clause {
			if s.game.Level(l).Universal() {
				lits = append(lits, equal(l.Var()).Not())
			}
		}
		if len(lits) > len(clause) {
			if lits, tautology := normalized(lits); !tautology {
				out.line(proof.Add, lits...)
			}
			out.line(proof.Delete, clause...)
		}
	}
	bothSigns(proof.Delete, implied)
	bothSigns(proof.Reduce, func(u, value, p logic.Lit) []logic.Lit { return []logic.Lit{u, p, value} })
	for _, u := range universals {
		out.line(proof.Add, equal(u))
	}
}

// normalized sorts a clause and drops its repetitions.
func normalized(lits []logic.Lit) (_ []logic.Lit, tautology bool) {
	slices.Sort(lits)
	lits = slices.Compact(lits)
	for i := 1; i < len(lits); i++ {
		tautology = tautology || lits[i] == lits[i-1].Not()
	}
	return lits, tautology
}
