package selection

import (
	"encoding/binary"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// groupID is an index into the engine's groups.
type groupID int32

// allClauses is the root of the tree of groups. It stands for all clauses before any move.
const allClauses groupID = 0

// group is a set of clauses that have the same literals up to and including one level. The clauses
// are selected or deselected together, and so share one selection variable.
type group struct {
	level logic.Level
	// parent is the group that the clauses belong to before this level.
	parent groupID
	// own lists the literals that the clauses have at this level.
	own []game.Lit
	// ends is true if one of the clauses has no inner literal.
	ends bool
}

// makeGroups returns the tree of groups, each after its parent. last gives the innermost group of
// each clause.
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
