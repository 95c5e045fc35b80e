package refutation

import (
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
	"qprep/internal/sat"
	"qprep/qdimacs"
)

// Strategy is winning functions for one player of a game.
type Strategy struct {
	Graph *circuit.Graph
	// Functions is by variable of the game, and has a variable of the graph for each of the loser's.
	Functions []circuit.Lit
	// Hints contradict the clauses, each easily once the earlier ones are known to. Guesses come first, and may be wrong.
	Guesses, Hints []aiger.Hint
}

// solverLits maps each variable of a game to a literal of the SAT solver.
type solverLits = logic.Translation[game.Lit, logic.Lit]

// inProof returns a clause of the game in the numbering of the proof and of its SAT solver.
// That numbering starts with the game's variables, and goes on with the new variables.
func inProof(clause []game.Lit) []logic.Lit {
	lits := make([]logic.Lit, len(clause))
	for i, l := range clause {
		lits[i] = logic.Lit(l)
	}
	return lits
}

// substitution puts functions in place of the winner's variables.
type substitution struct {
	*prover
	Strategy
	game *game.Game
	// lits is by node, and has NoLit for the gates that have no variable yet.
	lits logic.Translation[circuit.Lit, logic.Lit]
	// gates and parts are by variable: the node of a new one, and the step that defines it.
	gates []circuit.Node
	parts []sat.Part
	// values has the solver's literal for each variable of the game, and base is the step that uses their definitions.
	values solverLits
	base   sat.Part
	// guards has one for each gate that a hint lists, which joins the gate's clauses. It is false, but unit propagation
	// does not show that. So the clauses are idle until a hint assumes it; else the hints would take quadratic time.
	guards map[circuit.Node]logic.Lit
}

func newSubstitution(g *game.Game, strategy Strategy, truth qdimacs.Truth, meter *work.Meter, maxBytes int64) *substitution {
	n := len(g.Levels)
	s := &substitution{prover: newProver(n, meter, maxBytes), Strategy: strategy, game: g, gates: make([]circuit.Node, n), parts: make([]sat.Part, n)}
	s.lits = slices.Repeat([]logic.Lit{logic.NoLit}, s.Graph.Len())
	s.values = make(solverLits, n)
	for v, level := range g.Levels {
		if game.Winner(level) != truth {
			s.lits[s.Functions[v].Node()] = logic.Var(v).Pos()
		}
	}
	s.guardGates()
	base := step{given: true}
	for v, function := range s.Functions {
		s.values[v] = s.lit(function)
		base.uses = append(base.uses, s.defined(s.values[v].Var()))
	}
	s.base = s.begin(base)
	return s
}

// guardGates gives the gates that each hint is the first to list a guard.
func (s *substitution) guardGates() {
	s.guards = map[circuit.Node]logic.Lit{}
	for _, h := range s.Hints {
		guard := logic.NoLit
		for _, l := range h.Gates {
			if _, guarded := s.guards[l.Node()]; guarded || !s.Graph.IsGate(l.Node()) {
				continue
			}
			if guard == logic.NoLit {
				guard = s.lit(s.Graph.Variable(0))
			}
			s.guards[l.Node()] = guard
		}
	}
}

// dropGuards puts all gates to work for good.
func (s *substitution) dropGuards() {
	for _, guard := range slices.Compact(slices.Sorted(maps.Values(s.guards))) {
		if !s.refuted && s.solver.Fixed(guard) == logic.Open {
			s.begin(step{lemma: []logic.Lit{guard.Not()}, uses: []sat.Part{s.defined(guard.Var())}})
			s.solver.Add(guard.Not())
		}
	}
}

// follow tries to refute a hint, and reports whether it did.
func (s *substitution) follow(h aiger.Hint) bool {
	var guards, cube []logic.Lit
	for _, l := range h.Gates {
		if guard, guarded := s.guards[l.Node()]; guarded {
			guards = append(guards, guard.Not())
			s.lit(l)
		}
	}
	for _, l := range h.Cube {
		cube = append(cube, s.lit(l))
	}
	return s.refuteUnder(slices.Compact(guards), cube, s.defined)
}

// definitions returns the clauses of the needed gates, each with its pivot first.
func (s *substitution) definitions() (clauses [][]logic.Lit) {
	n := len(s.game.Levels)
	for v := logic.Var(n); int(v) < len(s.gates); v++ {
		if !s.needs(s.parts[v]) {
			continue
		}
		// A guard implies both signs of a spare variable.
		if spare := logic.Var(len(s.gates) + n + 1); s.Graph.IsVariable(s.gates[v]) {
			clauses = append(clauses, []logic.Lit{v.Neg(), (spare + v).Pos()}, []logic.Lit{v.Neg(), (spare + v).Neg()})
			continue
		}
		s.define(v, func(clause ...logic.Lit) { clauses = append(clauses, clause) })
		// qrat-trim settles a variable's block once both signs have come up, so the constant needs such a clause.
		if s.gates[v] == 0 {
			clauses = append(clauses, []logic.Lit{logic.Var(len(s.gates) + n).Pos(), v.Neg()})
		}
	}
	return clauses
}

func (s *substitution) defined(v logic.Var) sat.Part { return s.parts[v] }

// lit returns the solver's literal for one of the graph, and defines the gates below it first.
func (s *substitution) lit(l circuit.Lit) logic.Lit {
	s.lits = append(s.lits, slices.Repeat([]logic.Lit{logic.NoLit}, s.Graph.Len()-len(s.lits))...)
	for path := []circuit.Node{l.Node()}; len(path) > 0; {
		n := path[len(path)-1]
		height := len(path)
		for i := 0; i < len(s.Graph.Inputs(n)) && s.lits[n] == logic.NoLit; i++ {
			if input := s.Graph.Inputs(n)[i].Node(); s.lits[input] == logic.NoLit {
				path = append(path, input)
			}
		}
		if len(path) > height {
			continue
		}
		path = path[:height-1]
		if s.lits[n] == logic.NoLit {
			v := s.solver.NewVar()
			definition := step{given: true}
			for _, input := range s.Graph.Inputs(n) {
				definition.uses = append(definition.uses, s.defined(s.lits[input.Node()].Var()))
			}
			if guard, guarded := s.guards[n]; guarded {
				definition.uses = append(definition.uses, s.defined(guard.Var()))
			}
			// The constant node is false, and so the negation of an empty conjunction.
			s.lits[n], s.gates, s.parts = v.Pos().NotIf(n == 0), append(s.gates, n), append(s.parts, s.begin(definition))
			if !s.Graph.IsVariable(n) {
				s.define(v, s.solver.Add)
			}
		}
	}
	return s.lits.Of(l)
}

// define adds the clauses of a gate. The first has all inputs, which tells a checker the gate's block.
func (s *substitution) define(v logic.Var, add func(...logic.Lit)) {
	inputs := s.lits.Append(nil, s.Graph.Inputs(s.gates[v]))
	long := []logic.Lit{v.Pos()}
	for _, l := range inputs {
		long = append(long, l.Not())
	}
	var unless []logic.Lit
	if guard, guarded := s.guards[s.gates[v]]; guarded {
		unless = []logic.Lit{guard}
	}
	add(append(long, unless...)...)
	for _, l := range inputs {
		add(append([]logic.Lit{v.Neg(), l}, unless...)...)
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
