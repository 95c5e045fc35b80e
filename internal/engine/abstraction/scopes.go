package abstraction

import (
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/engine/blocksolver"
	"qprep/internal/engine/game"
)

// scope is a node of the quantifier tree: the variables of one block that belong to one
// independent component of the formula.
type scope struct {
	blocksolver.Scope
	children []*scope
	// pieces has an entry for each clause with a literal in this scope.
	pieces []piece
	// ending lists the elements of `pieces` whose clause has its innermost literal in this scope.
	ending []piece

	solver *blocksolver.Solver[game.ClauseID]
	// goals and strongGoals cache the results of engine.goal and engine.strongGoal.
	goals       map[game.ClauseID]logic.Lit
	strongGoals map[game.ClauseID]logic.Lit
}

// piece holds the literals that one clause has at one quantifier level.
type piece struct {
	id  game.ClauseID
	own []game.Lit
}

// miniscope builds the quantifier tree from the inside out, and returns its roots. It applies
//
//	∀X ∃Y,Z (φ(X,Y) ∧ ψ(X,Z)) = ∀X ∃Y φ ∧ ∀X ∃Z ψ.
//
// Clauses that share an existential variable belong to one component from that variable's level
// outward. Each component gets its own scope for the universal variables.
func miniscope(g *game.Game) []*scope {
	byLevel := make([][]piece, len(g.Blocks))
	for id, clause := range g.Clauses {
		for len(clause) > 0 {
			level := g.Level(clause[0])
			_, own, inner := g.Split(clause, level)
			byLevel[level] = append(byLevel[level], piece{id: game.ClauseID(id), own: own})
			clause = inner
		}
	}
	c := components{roots: make([][]*scope, len(g.Clauses))}
	c.Reset(len(g.Clauses))
	for i, pieces := range slices.Backward(byLevel) {
		level := logic.Level(i)
		if !level.Universal() {
			c.joinByVariable(pieces)
		}
		c.addScopes(g, level, pieces)
	}
	return slices.Concat(c.roots...)
}

// components partitions the clauses by the existential variables that they share.
type components struct {
	flat.UnionFind[game.ClauseID]
	// roots lists, for the representative clause of each component, the component's outermost scopes.
	roots [][]*scope
}

// joinByVariable merges the connected components of any two clauses that share a variable at one
// level. Each element of `pieces` holds one clause's literals at that level.
func (c *components) joinByVariable(pieces []piece) {
	firstClause := map[game.Var]game.ClauseID{}
	for _, p := range pieces {
		for _, l := range p.own {
			if other, seen := firstClause[l.Var()]; seen {
				c.merge(c.Root(other), c.Root(p.id))
			} else {
				firstClause[l.Var()] = p.id
			}
		}
	}
}

func (c *components) merge(a, b game.ClauseID) {
	if a == b {
		return
	}
	if len(c.roots[a]) < len(c.roots[b]) {
		a, b = b, a
	}
	c.Join(b, a)
	c.roots[a] = append(c.roots[a], c.roots[b]...)
	c.roots[b] = nil
}

// addScopes adds one level to the quantifier tree, which is built from the inside out. It creates a
// scope for each connected component of clauses that has literals at this level. The children of
// the new scope are the roots of the subtrees built so far for the component.
func (c *components) addScopes(g *game.Game, level logic.Level, pieces []piece) {
	var added []*scope
	for _, p := range pieces {
		component := c.Root(p.id)
		roots := c.roots[component]
		hasScope := len(roots) == 1 && roots[0].Level == level
		if !hasScope {
			s := &scope{Scope: blocksolver.Scope{Level: level}, children: roots}
			added = append(added, s)
			c.roots[component] = []*scope{s}
		}
		c.roots[component][0].add(g, p)
	}
	for _, s := range added {
		slices.Sort(s.Vars)
		s.Vars = slices.Clone(slices.Compact(s.Vars))
		for _, child := range s.children {
			s.Inner = append(s.Inner, &child.Scope)
		}
	}
}

func (s *scope) add(g *game.Game, p piece) {
	s.pieces = append(s.pieces, p)
	clause := g.Clauses[p.id]
	if g.Level(clause[len(clause)-1]) == s.Level {
		s.ending = append(s.ending, p)
		s.Ending = append(s.Ending, p.id)
	}
	for _, l := range p.own {
		s.Vars = append(s.Vars, l.Var())
	}
}
