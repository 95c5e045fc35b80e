package abstraction

import (
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/engine/blocksolver"
	"qprep/internal/engine/game"
)

// scope is a node of the quantifier tree: the variables of one block that belong
// to one independent part of the formula.
type scope struct {
	blocksolver.Scope
	children []*scope
	// parts are the clauses with a literal here; ending, those with no inner one.
	parts, ending []part

	solver *blocksolver.Solver[game.ClauseID]
	goals  map[game.ClauseID]logic.Lit
	// strong has the goals of the strong refinements, by failed clause.
	strong map[game.ClauseID]logic.Lit
}

type part struct {
	id  game.ClauseID
	own []game.Lit
}

// miniscope builds the quantifier tree from the inside out, by the rule
// ∀X ∃Y,Z (φ(X,Y) ∧ ψ(X,Z)) = ∀X ∃Y φ ∧ ∀X ∃Z ψ. Clauses that share an existential
// are in one part from that level outward; each part gets its own copy of the
// universals. It returns the roots.
func miniscope(g *game.Game) []*scope {
	byLevel := make([][]part, len(g.Blocks))
	for id, clause := range g.Clauses {
		for len(clause) > 0 {
			level := g.Level(clause[0])
			_, own, inner := g.Split(clause, level)
			byLevel[level] = append(byLevel[level], part{game.ClauseID(id), own})
			clause = inner
		}
	}
	sets := components{tops: make([][]*scope, len(g.Clauses))}
	sets.Reset(len(g.Clauses))
	for i, parts := range slices.Backward(byLevel) {
		if level := logic.Level(i); !level.Universal() {
			sets.joinByVariable(parts)
		}
		sets.wrap(g, logic.Level(i), parts)
	}
	return slices.Concat(sets.tops...)
}

// components has the sets of clauses that share existentials, with the scopes on top of each.
type components struct {
	flat.UnionFind[game.ClauseID]
	tops [][]*scope
}

func (p *components) joinByVariable(parts []part) {
	first := map[game.Var]game.ClauseID{}
	for _, part := range parts {
		for _, l := range part.own {
			other, seen := first[l.Var()]
			if !seen {
				first[l.Var()] = part.id
				continue
			}
			a := p.Root(other)
			b := p.Root(part.id)
			if len(p.tops[a]) < len(p.tops[b]) {
				a, b = b, a
			}
			if a != b {
				p.Join(b, a)
				p.tops[a], p.tops[b] = append(p.tops[a], p.tops[b]...), nil
			}
		}
	}
}

// wrap puts a new scope on top of each set that has literals at this level.
func (p *components) wrap(g *game.Game, level logic.Level, parts []part) {
	var made []*scope
	for _, part := range parts {
		tops := &p.tops[p.Root(part.id)]
		if len(*tops) != 1 || (*tops)[0].Level != level {
			made = append(made, &scope{Scope: blocksolver.Scope{Level: level}, children: *tops})
			*tops = []*scope{made[len(made)-1]}
		}
		s := (*tops)[0]
		clause := g.Clauses[part.id]
		s.parts = append(s.parts, part)
		if g.Level(clause[len(clause)-1]) == level {
			s.ending = append(s.ending, part)
			s.Ending = append(s.Ending, part.id)
		}
		for _, l := range part.own {
			s.Vars = append(s.Vars, l.Var())
		}
	}
	for _, s := range made {
		slices.Sort(s.Vars)
		s.Vars = slices.Clone(slices.Compact(s.Vars))
		for _, child := range s.children {
			s.Inner = append(s.Inner, &child.Scope)
		}
	}
}
