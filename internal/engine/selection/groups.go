package selection

import (
	"encoding/binary"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// groupID identifies a group of clauses that have the same literals up to some level. It is an
// index into engine.groups.
type groupID int32

// allClauses is the group that contains every clause. It is the root of a tree in which each
// quantifier level splits the groups further, by the literals that the clauses have at that level.
const allClauses groupID = 0

// group is a set of clauses that have the same literals up to and including one level. The moves up
// to that level satisfy either all of these clauses or none of them. So the clauses share one
// selection variable.
type group struct {
	level logic.Level
	// parent is the group that this group was split from. The parent's clauses need to agree only
	// on the literals that are outer to this group's level.
	parent groupID
	// own lists the literals that each clause of the group has at the group's level.
	own []game.Lit
	// ends is true if some clause of the group has no literal inner to the group's level.
	ends bool
}

// makeGroups groups the clauses that have the same literals up to some level. The groups form a
// tree, and each group comes after its parent in the result. `last` gives each clause's group at
// the level of the clause's innermost literal.
func makeGroups(g *game.Game) (groups []group, last []groupID) {
	groups = make([]group, 1)
	known := map[string]groupID{}
	var key []byte
	for _, clause := range g.Clauses {
		id := allClauses
		for len(clause) > 0 {
			level := g.Level(clause[0])
			_, own, inner := g.Split(clause, level)
			key = binary.LittleEndian.AppendUint32(key[:0], uint32(id))
			for _, l := range own {
				key = binary.LittleEndian.AppendUint32(key, uint32(l))
			}
			child, seen := known[string(key)]
			if !seen {
				child = groupID(len(groups))
				groups = append(groups, group{level: level, parent: id, own: own})
				known[string(key)] = child
			}
			id = child
			clause = inner
		}
		groups[id].ends = true
		last = append(last, id)
	}
	return groups, last
}
