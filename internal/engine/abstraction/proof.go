package abstraction

import (
	"fmt"
	"io"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/emit"
	"qprep/qdimacs"
)

// CAP is a clausal abstraction proof. It lists the results of the engine's recursive calls on the
// quantifier tree, in post-order.
type CAP struct {
	Steps []CAPLine
	Truth qdimacs.Truth
	// Expands allows the run to refine by expansion. The winning player's functions can still be
	// extracted from such a proof. But the proof cannot be written to a file, because the CAP
	// format has no line for expansion.
	Expands bool
	bytes   int64
}

// CAPLineKind is the kind of a line in a proof.
type CAPLineKind uint8

// The kinds of steps.
const (
	noStep CAPLineKind = iota
	// Down is the proof line for descending from a scope of the quantifier tree to its first child.
	Down
	// Next is the proof line for entering the next sibling, in the quantifier tree, of the scope
	// that was just solved.
	Next
	// Up leaves a scope. The line's Truth field is the scope's truth value.
	Up
	// Win is a winning Move at a Level. An existential move wins if the outer moves satisfied all
	// of the Clauses, and a universal move wins if they satisfied none.
	Win
	// Strengthen is the proof line for a strong refinement. An ordinary refinement would require
	// Clauses[0] to be satisfied, and a strong refinement requires all of Clauses. For example, (b
	// ∨ y) joins (a ∨ y ∨ z) when y and z are inner to Level: wherever the inner variables cannot
	// satisfy y ∨ z, they cannot satisfy y either.
	Strengthen
)

// CAPLine is a line of a proof. Its Kind says which other fields are set.
type CAPLine struct {
	Kind    CAPLineKind
	Truth   qdimacs.Truth
	Level   logic.Level
	Clauses []game.ClauseID
	Move    game.Move
}

// add appends a step. It does nothing on a nil proof.
func (p *CAP) add(step CAPLine) {
	const perStep, perClause = 100, 4
	if p != nil && step.Kind != noStep {
		p.Steps = append(p.Steps, step)
		p.bytes += int64(perStep + perClause*len(step.Clauses) + len(step.Move.Vars)/8)
	}
}

// FileNumbers translates the engine's numbers of variables and clauses into the numbers that the
// input file uses. A written proof refers to the input file.
type FileNumbers struct {
	// Variables and Clauses are the counts in the file's header.
	Variables qdimacs.Var
	Clauses   int
	Lit       func(game.Lit) qdimacs.Lit
	// Places gives each clause's position in the file, counted from 1.
	Places []int
}

// Write writes the proof in the CAP format, where a clause's number is its position in the file
// plus the number of variables.
func (p *CAP) Write(w io.Writer, g *game.Game, names FileNumbers) error {
	out := emit.New(w)
	out.Text(fmt.Sprintf("p cap %d %d\n", names.Variables, names.Clauses))
	var numbers []int64
	for _, step := range p.Steps {
		out.Text(step.opening())
		numbers = numbers[:0]
		for _, id := range step.listedClauses(g) {
			numbers = append(numbers, int64(names.Variables)+int64(names.Places[id]))
		}
		for i := range step.Move.Vars {
			numbers = append(numbers, int64(names.Lit(step.Move.Lit(i))))
		}
		for i, number := range numbers {
			if i < len(numbers)-1 {
				out.Number(number, ' ')
			} else {
				out.Number(number, '\n')
			}
		}
	}
	out.Text("r " + resultWord(p.Truth) + "\n")
	return out.Flush()
}

func resultWord(truth qdimacs.Truth) string {
	if truth == qdimacs.True {
		return "SAT"
	}
	return "UNSAT"
}

// opening returns the text with which the line starts in a proof file, before any clause numbers
// and literals.
func (s CAPLine) opening() string {
	switch s.Kind {
	case Down:
		return "d\n"
	case Next:
		return "n\n"
	case Up:
		return "u " + resultWord(s.Truth) + "\n"
	case Strengthen:
		return "s "
	default:
		return ""
	}
}

// listedClauses returns the clauses that a proof file lists on this line. Usually these are
// s.Clauses. For a winning universal move, the file format lists the complement of s.Clauses: the
// clauses that the outer moves are allowed to have satisfied.
func (s CAPLine) listedClauses(g *game.Game) []game.ClauseID {
	if s.Kind != Win {
		return s.Clauses
	}
	sorted := slices.Sorted(slices.Values(s.Clauses))
	if !s.Level.Universal() {
		return sorted
	}
	var others []game.ClauseID
	for id, clause := range g.Clauses {
		_, mustStayOpen := slices.BinarySearch(sorted, game.ClauseID(id))
		if !mustStayOpen && g.Level(clause[0]) < s.Level {
			others = append(others, game.ClauseID(id))
		}
	}
	return others
}
