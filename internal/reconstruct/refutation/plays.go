package refutation

import (
	"encoding/binary"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
	"qprep/qdimacs"
)

// Plays is assignments of all universals of a game, which no existential functions beat together.
type Plays struct {
	// Plays go by the game's variables.
	Plays []game.Play
	// On returns the universals that an existential depends on.
	On func(game.Var) []game.Var
	// DQRAT asks for that format. Gone then has the input's universals that the game has lost.
	DQRAT bool
	Gone  []qdimacs.Var
}

// instance is the copy of an existential for one assignment of its dependency set.
type instance struct {
	of logic.Var
	// play is the first play that gives the dependency set this assignment.
	play int
	// needed tells that the refutation uses the instance, and lastPlay is the last play in which it does. declared
	// tells that the QRAT proof now has the clauses that make the instance equal to its original.
	lastPlay         int
	needed, declared bool
}

// ground is a clause of the game under a play.
type ground struct {
	play   int
	clause game.ClauseID
	lits   []logic.Lit
	part   sat.Part
}

// expansion is the game's clauses under each play. Instances are numbered after the game's variables
// and the universals that are gone.
type expansion struct {
	*prover
	Plays
	game      *game.Game
	instances []instance
	grounds   []ground
}

// ByPlays returns a refutation, or nil if the meter or the memory runs out.
func ByPlays(g *game.Game, plays Plays, meter *work.Meter, maxBytes int64) *Proof {
	e := &expansion{prover: newProver(len(g.Levels)+len(plays.Gone), meter, maxBytes), Plays: plays, game: g}
	copies := map[string]logic.Lit{}
	known := map[string]bool{}
	for i, play := range plays.Plays {
		if meter.Spent() || e.solver.Bytes() > maxBytes/2 {
			return nil
		}
		image := e.instancesUnder(i, copies, meter)
		for id, clause := range g.Clauses {
			meter.Add(4 * len(clause))
			universal := func(l game.Lit) bool { return g.Level(l).Universal() }
			if slices.ContainsFunc(clause, func(l game.Lit) bool { return universal(l) && play.Holds(l) }) {
				continue
			}
			lits := image.Append(nil, slices.DeleteFunc(slices.Clone(clause), universal))
			if key, _ := binary.Append(nil, binary.LittleEndian, lits); !known[string(key)] {
				known[string(key)], e.grounds = true, append(e.grounds, ground{i, game.ClauseID(id), lits, e.begin(step{given: true})})
				e.solver.Add(lits...)
			}
		}
	}
	e.refute(nil, nil)
	if !e.refuted {
		return nil
	}
	e.trim()
	out := &Proof{source: g.Source, gone: plays.Gone}
	byPlay := make([][]ground, len(plays.Plays))
	for _, c := range slices.DeleteFunc(e.grounds, func(c ground) bool { return !e.needs(c.part) }) {
		byPlay[c.play] = append(byPlay[c.play], c)
		for _, l := range c.lits {
			if i := e.instanceOf(l); i != nil {
				i.needed = true
				i.lastPlay = c.play
			}
		}
	}
	if plays.DQRAT {
		e.writeDQRAT(byPlay, out)
	} else {
		e.writeQRAT(byPlay, out)
	}
	e.writeLemmas(out)
	return out
}

// instancesUnder returns the instance of each existential. One that depends on nothing is its own.
func (e *expansion) instancesUnder(play int, copies map[string]logic.Lit, meter *work.Meter) solverLits {
	image := make(solverLits, len(e.game.Levels))
	for v := range game.Var(len(image)) {
		image[v] = logic.Var(v).Pos()
		if e.game.Levels[v].Universal() || len(e.On(v))+len(e.Gone) == 0 {
			continue
		}
		meter.Add(10 + len(e.On(v))/2)
		key := string(binary.LittleEndian.AppendUint32(nil, uint32(v))) + e.Plays.Plays[play].Move(e.On(v)).Key()
		if _, known := copies[key]; !known {
			copies[key] = e.solver.NewVar().Pos()
			e.instances = append(e.instances, instance{of: logic.Var(v), play: play})
		}
		image[v] = copies[key]
	}
	return image
}

func (e *expansion) instanceOf(l logic.Lit) *instance {
	if at := int(l.Var()) - len(e.game.Levels) - len(e.Gone); at >= 0 {
		return &e.instances[at]
	}
	return nil
}

// selector returns the new variable that stands for a play.
func (e *expansion) selector(play int) logic.Lit { return logic.Var(e.solver.Vars() + play).Pos() }

// lost returns the universal literals that some ground clauses have lost, outermost first.
func (e *expansion) lost(clauses []ground) (lits []logic.Lit) {
	for _, c := range clauses {
		lits = append(lits, slices.DeleteFunc(inProof(e.game.Clauses[c.clause]), func(l logic.Lit) bool { return !e.game.Levels[l.Var()].Universal() })...)
	}
	lits, _ = normalized(lits)
	return lits
}
