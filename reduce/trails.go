package reduce

import (
	"qprep/internal/logic"
	"qprep/internal/memory"
)

// Along a chain of implications the search learns each literal only from the one before,
// and so waits for memory at every step. Many scouts can wait at once. They follow the
// edges that the search will try first, and leave trails from which it fetches ahead.
// That changes nothing that it finds.

const scouts = 64

// trail is literals in the order in which a scout came by them.
type trail [32]logic.Lit

// scouted is the order of a literal on a trail. That of a trail's first literal is lower
// still, by one more than the trail's place.
const scouted order = -1

// scout puts the literals that have edges, which are that many, on trails.
func (g *implications) scout(sources int) {
	var at [scouts]logic.Lit
	g.trails = memory.Table[trail](sources/len(trail{}) + scouts)[:0]
	for start := logic.Lit(0); ; {
		first := len(g.trails)
		g.trails = g.trails[:first+scouts]
		for step := range len(trail{}) {
			memory.Fetch(g.nodes, at[:])
			for i, l := range at {
				for ; !g.unscouted(l); l, start = start, start+1 {
					if int(start) == len(g.nodes) {
						return
					}
				}
				n := &g.nodes[l]
				if n.low = scouted; step == 0 {
					n.low -= order(first + i + 1)
				}
				g.trails[first+i][step], at[i] = l, g.split(n.left).first
			}
		}
	}
}

func (g *implications) unscouted(l logic.Lit) bool {
	return g.nodes[l].low == 0 && g.nodes[l].left != noEdges
}

// follow fetches the trail that starts at a literal not yet visited, if one does.
func (g *implications) follow(l logic.Lit) {
	if low := g.nodes[l].low; low < scouted {
		memory.Fetch(g.nodes, g.trails[scouted-1-low][:])
	}
}

// retrace fetches the way back, once for each trail's length of the path.
func (g *implications) retrace() {
	var back trail
	if len(g.path)%len(back) != 0 || len(g.path) == 0 || g.trails == nil {
		return
	}
	for i, f := range g.path[len(g.path)-len(back):] {
		back[i] = f.lit()
	}
	memory.Fetch(g.nodes, back[:])
}
