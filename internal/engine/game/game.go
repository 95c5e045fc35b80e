// Package game is the formula as the engines see it, and what they return.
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

// Game is an undecided formula over dense variables. The engines only read it,
// so they can share one.
type Game struct {
	// Levels is by variable and Blocks by level. Only level 0 may be empty, and
	// the last is existential.
	Levels []logic.Level
	Blocks [][]Var
	// Clauses are reduced, and have their literals in the order of play.
	Clauses [][]Lit
	// Source gives each variable's counterpart in the working formula.
	Source []logic.Var
}

// New copies the current state of a working formula.
func New(f *formula.Formula) *Game {
	var vars []logic.Var
	for v := range logic.Var(f.Vars()) {
		if f.Occurs(v) {
			vars = append(vars, v)
		}
	}
	g, index := arrange(vars, f.Vars(), f.Level)
	for c := range f.Clauses() {
		g.add(index, f.Lits(c))
	}
	return g
}

// OfCircuit encodes a circuit with each gate right after its inputs, and tied to them in
// the senses that the output needs. A player then sees a move by the gates that it
// settles. No gate is outer to the level outermost, so that reduction spares a universal
// first move. It returns nil if reduction alone decides the circuit. The game has no Source; the second
// result gives the node of each variable, and lies past the circuit's variables for a gate.
func OfCircuit(c circuit.Circuit, outermost logic.Level, meter *work.Meter) (*Game, []circuit.Node) {
	numbered := circuit.Numbered{Circuit: c, Numbers: make([]qdimacs.Var, c.Len())}
	for n := range c.Nodes() {
		if c.IsVariable(n) {
			numbered.Numbers[n] = qdimacs.Var(n)
		}
	}
	clauses, _ := numbered.Clauses(circuit.Encoding{Compact: true, OneSided: true, Outward: true, Outermost: outermost})
	f, _, err := formula.Load(problem.OfClauses(clauses), formula.Config{}, meter)
	if err != nil || f.Decided() {
		return nil, nil
	}
	g := New(f)
	nodes := make([]circuit.Node, len(g.Source))
	for i, v := range g.Source {
		nodes[i] = circuit.Node(f.Names.Of(v.Pos()))
	}
	g.Source = nil
	return g, nodes
}

// arrange numbers the variables in the order of play, which makes that the order of
// sorted clauses.
func arrange(vars []logic.Var, all int, levelOf func(logic.Lit) logic.Level) (*Game, logic.Translation[logic.Lit, Lit]) {
	slices.SortStableFunc(vars, func(a, b logic.Var) int { return cmp.Compare(levelOf(a.Pos()), levelOf(b.Pos())) })
	g := &Game{Source: vars}
	index := make(logic.Translation[logic.Lit, Lit], all)
	var level logic.Level
	for i, v := range vars {
		if levelOf(v.Pos()).Universal() != level.Universal() {
			level++
		}
		index[v] = Var(i).Pos()
		g.Levels = append(g.Levels, level)
		g.Blocks = logic.Extend(g.Blocks, int(level)+1)
		g.Blocks[level] = append(g.Blocks[level], Var(i))
	}
	return g, index
}

func (g *Game) add(index logic.Translation[logic.Lit, Lit], clause []logic.Lit) {
	lits := index.Append(make([]Lit, 0, len(clause)), clause)
	slices.Sort(lits)
	g.Clauses = append(g.Clauses, lits)
}

// Problem returns the game as a problem, in which each variable's number is one more than it is here.
func (g *Game) Problem() *problem.Problem {
	p := &problem.Problem{}
	for level, vars := range g.Blocks {
		b := qdimacs.Block{Quantifier: circuit.QuantifierOf(logic.Level(level))}
		for _, v := range vars {
			b.Vars = append(b.Vars, qdimacs.Var(v+1))
		}
		p.Prefix = append(p.Prefix, b)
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

// Split cuts a clause into its literals outer to a level, at it and inner to it.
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

// Universals returns the universal variables, in the order of play.
func (g *Game) Universals() (vars []Var) {
	for level := 1; level < len(g.Blocks); level += 2 {
		vars = append(vars, g.Blocks[level]...)
	}
	return vars
}

// First returns the level of the first move.
func (g *Game) First() logic.Level { return g.Levels[0] }

// Play is an assignment, by variable.
type Play []bool

// Holds reports whether l is true.
func (p Play) Holds(l Lit) bool { return p[l.Var()] != l.Negative() }

// Satisfies reports whether one of the literals is true.
func (p Play) Satisfies(lits []Lit) bool {
	for _, l := range lits {
		if p.Holds(l) {
			return true
		}
	}
	return false
}

// Winner returns the truth value if the player of that level wins.
func Winner(level logic.Level) qdimacs.Truth {
	if level.Universal() {
		return qdimacs.False
	}
	return qdimacs.True
}

// Bytes estimates the memory of the game.
func (g *Game) Bytes() (bytes int64) {
	for _, clause := range g.Clauses {
		bytes += 32 + 4*int64(len(clause))
	}
	return bytes
}
