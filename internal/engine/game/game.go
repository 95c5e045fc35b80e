// Package game is the interface between the driver and the solving engines.
//
// An engine sees a QBF as a game between the existential and the universal player, who assign
// their blocks in the order of the prefix. A move is an assignment of one block, and a play is
// an assignment of all blocks. The existential player wins a play that satisfies the matrix.
//
// An engine plays either on a circuit, whose literals are circuit.Lit, or on a Game, whose
// literals are game.Lit. An engine's SAT solvers use logic.Lit.
package game

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// ClauseID is an index into a game's clauses.
type ClauseID int32

// Game is an undecided formula in clausal form. Its variables are numbered in the order of the
// prefix. The engines only read a game, so several engines can share one.
type Game struct {
	// Levels gives the level of each variable.
	Levels []logic.Level
	// Blocks lists the variables of each level. Only level 0 may be empty, and the last level
	// is existential.
	Blocks [][]Var
	// Clauses are universally reduced. Each clause is sorted, so its outermost literal is first.
	Clauses [][]Lit
	// Source gives each variable's counterpart in the working formula.
	Source []logic.Var
}

// New returns a Game with a copy of the current clauses and prefix of f.
func New(f *formula.Formula) *Game {
	g := &Game{}
	for v := range logic.Var(f.Vars()) {
		if f.Occurs(v) {
			g.Source = append(g.Source, v)
		}
	}
	slices.SortStableFunc(g.Source, func(a, b logic.Var) int {
		return cmp.Compare(f.Level(a.Pos()), f.Level(b.Pos()))
	})

	inGame := make(logic.Translation[logic.Lit, Lit], f.Vars())
	var level logic.Level
	for i, v := range g.Source {
		if f.Level(v.Pos()).Universal() != level.Universal() {
			level++
		}
		inGame[v] = Var(i).Pos()
		g.Levels = append(g.Levels, level)
		g.Blocks = logic.Extend(g.Blocks, int(level)+1)
		g.Blocks[level] = append(g.Blocks[level], Var(i))
	}

	for c := range f.Clauses() {
		clause := inGame.Append(make([]Lit, 0, f.Size(c)), f.Lits(c))
		slices.Sort(clause)
		g.Clauses = append(g.Clauses, clause)
	}
	return g
}

// OfCircuit turns a circuit into a game by the Plaisted-Greenbaum encoding. Each gate's variable is
// quantified right after the gate's inputs, but never outer to the level `outermost`. With this
// bound, the caller can keep universal reduction from removing a universal first block. The game is
// nil if universal reduction alone decides the circuit, or if the meter is stopped.
//
// The game's Source is nil. Instead, `nodes` maps each variable of the game to its variable in the
// circuit. If a variable of the game stands for a gate, its entry is not a variable of the circuit.
func OfCircuit(c circuit.Circuit, outermost logic.Level, meter *work.Meter) (g *Game, nodes []circuit.Node) {
	numbered := circuit.Numbered{Circuit: c, Numbers: make([]qdimacs.Var, c.Len())}
	for n := range c.Nodes() {
		if c.IsVariable(n) {
			numbered.Numbers[n] = qdimacs.Var(n)
		}
	}
	encoding := circuit.Encoding{Compact: true, OneSided: true, Outward: true, Outermost: outermost}
	clauses, _ := numbered.Clauses(encoding)
	f, _, err := formula.Load(problem.OfClauses(clauses), formula.Config{}, meter)
	if err != nil || f.Decided() {
		return nil, nil
	}
	g = New(f)
	for _, v := range g.Source {
		nodes = append(nodes, circuit.Node(f.Names.Of(v.Pos())))
	}
	g.Source = nil
	return g, nodes
}

// Problem returns the game as a problem, in which the game's variable v has the number v+1.
func (g *Game) Problem() *problem.Problem {
	p := &problem.Problem{}
	for level, vars := range g.Blocks {
		block := qdimacs.Block{Quantifier: circuit.QuantifierOf(logic.Level(level))}
		for _, v := range vars {
			block.Vars = append(block.Vars, qdimacs.Var(v+1))
		}
		p.Prefix = append(p.Prefix, block)
	}
	var lits []qdimacs.Lit
	for _, clause := range g.Clauses {
		lits = lits[:0]
		for _, l := range clause {
			lits = append(lits, problem.Signed(qdimacs.Var(l.Var()+1), !l.Negative()))
		}
		p.Matrix.Add(lits...)
	}
	return p
}

// Level returns the level of l's variable.
func (g *Game) Level(l Lit) logic.Level { return g.Levels[l.Var()] }

// Split cuts a sorted clause in three: the literals outer to a level, at the level, and inner to it.
func (g *Game) Split(clause []Lit, level logic.Level) (outer, own, inner []Lit) {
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

// Universals returns the universal variables, outermost first.
func (g *Game) Universals() (vars []Var) {
	for level := 1; level < len(g.Blocks); level += 2 {
		vars = append(vars, g.Blocks[level]...)
	}
	return vars
}

// First returns the level of the outermost block that has a variable.
func (g *Game) First() logic.Level { return g.Levels[0] }

// Winner returns the truth value that the formula has if the player of the level wins.
func Winner(level logic.Level) qdimacs.Truth {
	if level.Universal() {
		return qdimacs.False
	}
	return qdimacs.True
}

// Bytes estimates the memory that the game's clauses take.
func (g *Game) Bytes() (bytes int64) {
	const perClause, perLiteral = 32, 4
	for _, clause := range g.Clauses {
		bytes += perClause + perLiteral*int64(len(clause))
	}
	return bytes
}
