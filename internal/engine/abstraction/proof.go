package abstraction

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/emit"
	"qprep/qdimacs"
)

// Proof is a clausal abstraction proof: the recursion of a run, in post-order.
type Proof struct {
	Steps []Step
	Truth qdimacs.Truth
	// Expands lets the run refine by expansion, for which the CAP format has no line.
	Expands bool
	bytes   int64
}

// StepKind is a kind of line in a proof.
type StepKind uint8

// The kinds.
const (
	stay StepKind = iota
	// Down enters the first scope inside, Next its next sibling.
	Down
	Next
	// Up leaves a scope with its Truth.
	Up
	// Win is a Move that wins at its Level if the earlier moves satisfied all the
	// Clauses or, for the universal player, none.
	Win
	// Strengthen says that after Level any of the other Clauses can stand for the first.
	Strengthen
)

// Step is a line of a proof.
type Step struct {
	Kind    StepKind
	Truth   qdimacs.Truth
	Level   logic.Level
	Clauses []game.ClauseID
	Move    game.Move
}

func (p *Proof) add(step Step) {
	if p != nil && step.Kind != stay {
		p.Steps = append(p.Steps, step)
		p.bytes += int64(100 + 4*len(step.Clauses) + len(step.Move.Vars)/8)
	}
}

// Names ties a game to the file that a proof is about.
type Names struct {
	Variables qdimacs.Var
	Clauses   int
	Lit       func(game.Lit) qdimacs.Lit
	// Places gives each clause's position in the file, from 1.
	Places []int
}

// Write writes the proof in the CAP format. As there, a universal move lists the
// clauses that the earlier moves may have satisfied.
func (p *Proof) Write(w io.Writer, g *game.Game, names Names) error {
	out := emit.New(w)
	out.Text(fmt.Sprintf("p cap %d %d\n", names.Variables, names.Clauses))
	result := map[qdimacs.Truth]string{qdimacs.True: "SAT\n", qdimacs.False: "UNSAT\n"}
	var line []int64
	for _, step := range p.Steps {
		out.Text([...]string{Down: "d\n", Next: "n\n", Up: "u " + result[step.Truth], Win: "", Strengthen: "s "}[step.Kind])
		line = line[:0]
		for _, id := range step.listed(g) {
			line = append(line, int64(names.Variables)+int64(names.Places[id]))
		}
		for i := range step.Move.Vars {
			line = append(line, int64(names.Lit(step.Move.Lit(i))))
		}
		for i, n := range line {
			out.Number(n, "\n "[min(len(line)-1-i, 1)])
		}
	}
	out.Text("r " + result[p.Truth])
	return out.Flush()
}

func (s Step) listed(g *game.Game) []game.ClauseID {
	if s.Kind != Win {
		return s.Clauses
	}
	sorted := slices.Sorted(slices.Values(s.Clauses))
	if !s.Level.Universal() {
		return sorted
	}
	var others []game.ClauseID
	for id, clause := range g.Clauses {
		if _, needed := slices.BinarySearch(sorted, game.ClauseID(id)); !needed && g.Level(clause[0]) < s.Level {
			others = append(others, game.ClauseID(id))
		}
	}
	return others
}

// clauseAt is a clause as the player of a level finds it.
type clauseAt struct {
	id    game.ClauseID
	level logic.Level
}

// extractor reads the winner's functions off a proof.
type extractor struct {
	game      *game.Game
	graph     *circuit.Graph
	functions game.ByVariable
	// strengthened has, by clause, the steps that let others stand for it, by level.
	strengthened map[game.ClauseID][]Step
	memo         map[clauseAt]circuit.Lit
}

// Functions returns what builds the winner's functions from the proof.
func (p *Proof) Functions(g *game.Game) game.Functions {
	return func(graph *circuit.Graph, functions []circuit.Lit) bool {
		x := extractor{g, graph, functions, map[game.ClauseID][]Step{}, map[clauseAt]circuit.Lit{}}
		steps := slices.DeleteFunc(slices.Clone(p.Steps), func(s Step) bool {
			return (s.Kind != Win || game.Winner(s.Level) != p.Truth) && (s.Kind != Strengthen || p.Truth != qdimacs.False)
		})
		// A condition reads the functions of the outer levels.
		slices.SortStableFunc(steps, func(a, b Step) int { return cmp.Compare(a.Level, b.Level) })
		deciders := map[game.Var]*game.Decider{}
		for _, s := range steps {
			if s.Kind == Strengthen {
				x.strengthened[s.Clauses[0]] = append(x.strengthened[s.Clauses[0]], s)
				continue
			}
			// Existential scopes must each win. Universal ones share their
			// variables, and one that wins is enough.
			key := s.Move.Vars[0]
			if s.Level.Universal() {
				key = g.Blocks[s.Level][0]
			}
			if deciders[key] == nil {
				deciders[key] = game.NewDecider(graph, functions)
			}
			condition := circuit.True
			for _, id := range slices.Sorted(slices.Values(s.Clauses)) {
				condition = graph.And(condition, x.satisfied(clauseAt{id, s.Level}).NotIf(s.Level.Universal()))
			}
			deciders[key].Add(condition, s.Move)
		}
		return true
	}
}

// satisfied returns the condition that the moves before the level satisfied the clause, and also each clause that a
// strong refinement lets stand for it.
func (x *extractor) satisfied(c clauseAt) circuit.Lit {
	result, known := x.memo[c]
	if known {
		return result
	}
	lits, _, _ := x.game.Split(x.game.Clauses[c.id], c.level)
	for _, s := range slices.Backward(x.strengthened[c.id]) {
		if s.Level < c.level {
			result = circuit.True
			for _, id := range s.Clauses {
				_, own, _ := x.game.Split(x.game.Clauses[id], s.Level)
				result = x.graph.And(result, x.graph.Or(x.satisfied(clauseAt{id, s.Level}), circuit.Any(x.graph, x.functions, own)))
			}
			_, _, lits = x.game.Split(lits, s.Level)
			break
		}
	}
	x.memo[c] = x.graph.Or(result, circuit.Any(x.graph, x.functions, lits))
	return x.memo[c]
}
