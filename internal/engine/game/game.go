// Package game is the formula as the engines see it, and what they return.
package game

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/core/formula"
	"qprep/internal/evidence/aiger"
	"qprep/qdimacs"
)

// Game is an undecided formula over dense variables. The engines only read it,
// so they can share one.
type Game struct {
	// Levels is by variable and Blocks by level. Only level 0 may be empty, and
	// the last is existential.
	Levels []logic.Level
	Blocks [][]logic.Var
	// Clauses are reduced, and have their literals in the order of play.
	Clauses [][]logic.Lit
	// Source gives each variable's counterpart in the working formula.
	Source []logic.Var
}

// New copies the current state of a working formula.
func New(f *formula.Formula) *Game {
	g := &Game{}
	for v := range logic.Var(f.Vars()) {
		if f.Occurs(v) {
			g.Source = append(g.Source, v)
		}
	}
	// Numbering in the order of play makes that the order of sorted clauses.
	slices.SortStableFunc(g.Source, func(a, b logic.Var) int { return cmp.Compare(f.Level(a.Pos()), f.Level(b.Pos())) })
	index := make([]logic.Var, f.Vars())
	var level logic.Level
	for i, v := range g.Source {
		if f.Universal(v.Pos()) != level.Universal() {
			level++
		}
		index[v], g.Levels = logic.Var(i), append(g.Levels, level)
		g.Blocks = logic.Extend(g.Blocks, int(level)+1)
		g.Blocks[level] = append(g.Blocks[level], logic.Var(i))
	}
	all := make([]logic.Lit, 0, f.NumLiterals())
	for c := range f.Clauses() {
		start := len(all)
		for _, l := range f.Lits(c) {
			all = append(all, index[l.Var()].Pos().NotIf(l.Negative()))
		}
		slices.Sort(all[start:])
		g.Clauses = append(g.Clauses, all[start:len(all):len(all)])
	}
	return g
}

// Level returns the level of l's variable.
func (g *Game) Level(l logic.Lit) logic.Level { return g.Levels[l.Var()] }

// Split cuts a clause into its literals outer to a level, at it and inner to it.
func (g *Game) Split(clause []logic.Lit, level logic.Level) (outer, own, inner []logic.Lit) {
	start := 0
	for start < len(clause) && g.Level(clause[start]) < level {
		start++
	}
	end := start
	for end < len(clause) && g.Level(clause[end]) == level {
		end++
	}
	return clause[:start], clause[start:end], clause[end:]
}

// First returns the level of the first move.
func (g *Game) First() logic.Level { return g.Levels[0] }

// Play is an assignment, by variable.
type Play []bool

// Holds reports whether l is true.
func (p Play) Holds(l logic.Lit) bool { return p[l.Var()] != l.Negative() }

// Satisfies reports whether one of the literals is true.
func (p Play) Satisfies(lits []logic.Lit) bool {
	for _, l := range lits {
		if p.Holds(l) {
			return true
		}
	}
	return false
}

// Outcome is what an engine found. The zero value says that it was stopped.
type Outcome struct {
	Truth qdimacs.Truth
	// Play has a winning first move, if that is the winner's.
	Play Play
	// Refinements counts how often an abstraction was refined.
	Refinements int
	// Functions, if the engine was asked to certify, sets the functions of the
	// winner's variables, given inputs for the loser's.
	Functions func(g *aiger.Graph, functions []aiger.Lit)
}

// Winner returns the truth value if the player of that level wins.
func Winner(level logic.Level) qdimacs.Truth {
	if level.Universal() {
		return qdimacs.False
	}
	return qdimacs.True
}
