package selection

import (
	"encoding/binary"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// groupID is an index into the groups. Group 0 has all clauses, before any move.
type groupID int32

// group is the clauses that have the same literals up to a level. They are
// selected together, and share one selection variable.
type group struct {
	level  logic.Level
	parent groupID    // the group before this level
	own    []game.Lit // at this level
	// ends tells that one of the clauses has no further literal.
	ends bool
}

// makeGroups returns the tree of groups, parents first, and the last group of each clause.
func makeGroups(g *game.Game) (groups []group, last []groupID) {
	groups = make([]group, 1)
	known := map[string]groupID{}
	var key []byte
	for _, clause := range g.Clauses {
		var id groupID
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
