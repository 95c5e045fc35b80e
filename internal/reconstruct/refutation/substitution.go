package refutation

// This file encodes the winning player's functions as clauses, for ByHerbrand and BySkolem.
//
// A strategy comes with hints. A hint is a cube to refute, with a list of the gates that its
// refutation needs. A strategy can have very many gates, most of which only one hint needs. If
// propagation visited all gates for every hint, the hints would take quadratic time. So the clauses
// of such a gate contain an extra literal, called a guard. The guard is false in every model, but
// unit propagation does not detect that. The gate's clauses therefore propagate nothing until a
// hint assumes that the guard is false.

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

// Strategy holds the winning player's Skolem or Herbrand functions.
type Strategy struct {
	Graph *circuit.Graph
	// Functions gives, for each variable of the formula, its function as a literal of Graph. The
	// function of a losing player's variable is an input of Graph.
	Functions []circuit.Lit
	// Guesses are cubes that probably contradict the clauses. The prover tries to refute them
	// before it turns to the cubes in Hints.
	Guesses []aiger.Hint
	// Hints are cubes that contradict the clauses. Each is easy to refute once the earlier cubes
	// are refuted.
	Hints []aiger.Hint
}

// substitution is a proof-recording SAT solver in which the winning player's variables are replaced
// by their functions. The solver's first variables are the variables of the formula. Each later
// variable stands for a node in the graph of the functions.
type substitution struct {
	*prover
	Strategy
	game *game.Game
	// lits has the solver's literal for each node, or NoLit if the node is not encoded yet.
	lits logic.Translation[circuit.Lit, logic.Lit]
	// nodes gives, for each variable of the SAT solver, the node of the graph that the variable
	// encodes. The first entries belong to the formula's own variables, and are unused.
	nodes []circuit.Node
	// values gives, for each variable of the formula, the SAT solver's literal that encodes the
	// variable's function.
	values solverLits
	// allFunctions is the index of a dummy proof step, which has no clauses. Its premises are the
	// steps that define the winning player's functions. Making it a premise of another step keeps
	// all these definitions in the proof when unused steps are trimmed.
	allFunctions sat.Part
	// guards maps a gate to its guard, an extra literal that is added to each of the gate's
	// clauses. These clauses then propagate only while the guard is assumed false. A gate has a
	// guard if it is listed in some aiger.Hint.Gates.
	guards map[circuit.Node]logic.Lit
}

func newSubstitution(
	g *game.Game, strategy Strategy, truth qdimacs.Truth, meter *work.Meter, maxBytes int64,
) *substitution {
	n := len(g.Levels)
	s := &substitution{
		prover:   newProver(n, meter, maxBytes),
		Strategy: strategy,
		game:     g,
		lits:     slices.Repeat([]logic.Lit{logic.NoLit}, strategy.Graph.Len()),
		nodes:    make([]circuit.Node, n),
		values:   make(solverLits, n),
		guards:   map[circuit.Node]logic.Lit{},
	}
	s.definitions = make([]sat.Part, n)
	for v, level := range g.Levels {
		if game.Winner(level) != truth {
			s.lits[s.Functions[v].Node()] = logic.Var(v).Pos()
		}
	}
	s.guardGates()
	all := inference{given: true}
	for v, function := range s.Functions {
		s.values[v] = s.encode(function)
		all.premises = append(all.premises, s.definitions[s.values[v].Var()])
	}
	s.allFunctions = s.begin(all)
	return s
}

// guardGates gives an extra literal, called a guard, to each gate that is listed in Hint.Gates by
// one of the strategy's hints. The guard is added to the gate's clauses, so that they propagate
// only while the guard is false. Gates that are first listed by the same hint share one guard.
func (s *substitution) guardGates() {
	for _, h := range s.Hints {
		guard := logic.NoLit
		for _, l := range h.Gates {
			if _, guarded := s.guards[l.Node()]; guarded || !s.Graph.IsGate(l.Node()) {
				continue
			}
			if guard == logic.NoLit {
				guard = s.encode(s.Graph.Variable(0))
			}
			s.guards[l.Node()] = guard
		}
	}
}

// dropGuards switches on the clauses of all gates permanently. A gate's clauses may contain an
// extra literal, called a guard, which keeps them from propagating. dropGuards derives that each
// guard is false.
func (s *substitution) dropGuards() {
	for _, guard := range slices.Compact(slices.Sorted(maps.Values(s.guards))) {
		if s.refuted || s.solver.Fixed(guard) != logic.Open {
			continue
		}
		s.begin(inference{lemma: []logic.Lit{guard.Not()}, premises: []sat.Part{s.definitions[guard.Var()]}})
		s.solver.Add(guard.Not())
	}
}

// refuteHint tries to refute the cube h.Cube, and reports whether it succeeded. For this SAT call
// it switches on the clauses of the gates in h.Gates.
func (s *substitution) refuteHint(h aiger.Hint) bool {
	var falseGuards, cube []logic.Lit
	for _, l := range h.Gates {
		if guard, guarded := s.guards[l.Node()]; guarded {
			falseGuards = append(falseGuards, guard.Not())
			s.encode(l)
		}
	}
	for _, l := range h.Cube {
		cube = append(cube, s.encode(l))
	}
	return s.refuteUnder(slices.Compact(falseGuards), cube)
}

// encode returns the solver's literal for a literal of the graph. It first encodes the nodes that
// the literal depends on.
func (s *substitution) encode(l circuit.Lit) logic.Lit {
	for len(s.lits) < s.Graph.Len() {
		s.lits = append(s.lits, logic.NoLit)
	}
	for stack := []circuit.Node{l.Node()}; len(stack) > 0; {
		height := len(stack)
		n := stack[height-1]
		if s.lits[n] == logic.NoLit {
			for _, input := range s.Graph.Inputs(n) {
				if s.lits[input.Node()] == logic.NoLit {
					stack = append(stack, input.Node())
				}
			}
			if len(stack) > height {
				continue
			}
			s.encodeNode(n)
		}
		stack = stack[:height-1]
	}
	return s.lits.Of(l)
}

// encodeNode gives a node a new variable of the solver. The node's inputs must be encoded.
func (s *substitution) encodeNode(n circuit.Node) {
	v := s.solver.NewVar()
	definition := inference{given: true}
	for _, input := range s.Graph.Inputs(n) {
		definition.premises = append(definition.premises, s.definitions[s.lits[input.Node()].Var()])
	}
	if guard, guarded := s.guards[n]; guarded {
		definition.premises = append(definition.premises, s.definitions[guard.Var()])
	}
	// The clauses of v define v as the conjunction of the node's inputs. The node of the constant
	// false has no inputs, and the empty conjunction makes v true. So that node gets the literal
	// ¬v, and every other node gets v.
	s.lits[n] = v.Pos().NotIf(n == circuit.False.Node())
	s.nodes = append(s.nodes, n)
	s.definitions = append(s.definitions, s.begin(definition))
	if !s.Graph.IsVariable(n) {
		s.gateClauses(v, s.solver.Add)
	}
}

// gateClauses calls `add` with each Tseitin clause of the gate that the variable v stands for. The
// clause that contains all inputs comes first, because a checker derives the quantifier block of v
// from the first clause in which v occurs.
func (s *substitution) gateClauses(v logic.Var, add func(...logic.Lit)) {
	inputs := s.lits.Append(nil, s.Graph.Inputs(s.nodes[v]))
	long := []logic.Lit{v.Pos()}
	for _, l := range inputs {
		long = append(long, l.Not())
	}
	var unless []logic.Lit
	if guard, guarded := s.guards[s.nodes[v]]; guarded {
		unless = []logic.Lit{guard}
	}
	add(append(long, unless...)...)
	for _, l := range inputs {
		add(append([]logic.Lit{v.Neg(), l}, unless...)...)
	}
}

// neededDefinitions returns the clauses that define the new variables which the proof needs. Each
// clause has its pivot first.
func (s *substitution) neededDefinitions() (clauses [][]logic.Lit) {
	add := func(clause ...logic.Lit) { clauses = append(clauses, clause) }
	for v := logic.Var(len(s.game.Levels)); int(v) < len(s.nodes); v++ {
		if !s.needs(s.definitions[v]) {
			continue
		}
		spare := s.spareVariable(v)
		if s.Graph.IsVariable(s.nodes[v]) {
			// v is an activation variable: the clauses of some gates contain v, and propagate only
			// while v is assumed false. The two clauses below are v → `spare` and v → ¬`spare`.
			// They make v false in every model, without letting unit propagation assign v.
			add(v.Neg(), spare.Pos())
			add(v.Neg(), spare.Neg())
			continue
		}
		s.gateClauses(v, add)
		if s.nodes[v] == circuit.False.Node() {
			// v stands for a constant, and is defined by one unit clause. The checker qrat-trim
			// needs both literals of a new variable to occur. Otherwise it puts the variable in the
			// innermost block, which may be universal. So add the clauses of v ↔ `spare`, where
			// `spare` is a new variable.
			add(spare.Pos(), v.Neg())
			add(spare.Neg(), v.Pos())
		}
	}
	return clauses
}

// equalityVariable returns the proof variable that is true if the universal u equals its Herbrand
// function. Such variables are numbered after the SAT solver's variables.
func (s *substitution) equalityVariable(u game.Var) logic.Var {
	return logic.Var(len(s.nodes) + int(u))
}

// spareVariable returns an auxiliary proof variable that is reserved for the SAT solver's variable
// v. Auxiliary variables are numbered after the solver's variables and after the variables that
// equalityVariable returns.
func (s *substitution) spareVariable(v logic.Var) logic.Var {
	return logic.Var(len(s.nodes)+len(s.game.Levels)) + v
}
