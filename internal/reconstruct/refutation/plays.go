package refutation

// This file expands a QBF by some assignments of all its universals. Such an assignment is called a
// play.
//
// Under a play, each clause is satisfied or loses its universal literals. Each existential is
// replaced by its instance, which is a copy of the existential for the values that the play gives
// to its dependency set. The resulting ground clauses are propositional. If they are unsatisfiable,
// the QBF is false.

import (
	"encoding/binary"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
	"qprep/qdimacs"
)

// Plays is a set of assignments, each of which assigns all universals of a formula. No strategy of
// the existential player wins against all of these assignments.
type Plays struct {
	// Plays lists the assignments of the universals. Each assignment is a slice that is indexed by
	// the formula's variables.
	Plays []game.Play
	// On returns the universals that an existential depends on.
	On func(game.Var) []game.Var
	// DQRAT asks for a proof in DQRAT, and not in QRAT.
	DQRAT bool
	// Gone lists the input formula's universals that no longer occur in the formula being refuted.
	// It is set only for DQRAT, because a DQRAT checker still has these universals in its
	// dependency sets.
	Gone []qdimacs.Var
}

// instance is the copy of an existential for one assignment of its dependency set.
type instance struct {
	original logic.Var
	// firstPlay is the index of the first play that uses this copy of the existential. A play is an
	// assignment of all universals.
	firstPlay int
	// needed is true if the refutation uses this copy of the existential. lastPlay is then the
	// index of the last play (assignment of all universals) whose ground clauses use the copy.
	needed   bool
	lastPlay int
	// tied is true while the QRAT proof contains the two clauses that make this copy equal to the
	// original existential.
	tied bool
}

// groundClause is a clause of the formula after expansion by one assignment of the universals.
type groundClause struct {
	play      int
	original  game.ClauseID
	lits      []logic.Lit
	inference sat.Part
}

// expansion is a proof-recording SAT solver that holds the ground clauses of a universal expansion.
// The solver's first variables are the variables of the formula being refuted. Next come the
// input's universals that this formula lacks (Plays.Gone). Last come the copies of existentials
// that the expansion creates.
type expansion struct {
	*prover
	Plays
	game      *game.Game
	meter     *work.Meter
	instances []instance
	// instanceByKey finds the copy of an existential. The key encodes the existential and the
	// values of the universals in its dependency set.
	instanceByKey map[string]logic.Lit
	groundClauses []groundClause
	// seen is the set of the ground clauses that were added so far. A key is a clause's literals,
	// encoded as a string of bytes.
	seen map[string]bool
}

// ByPlays returns a refutation that expands the formula by the given assignments of its universals.
// It returns nil if it runs out of work budget or memory.
func ByPlays(g *game.Game, plays Plays, meter *work.Meter, maxBytes int64) *ProofEnd {
	e := &expansion{
		prover:        newProver(len(g.Levels)+len(plays.Gone), meter, maxBytes),
		Plays:         plays,
		game:          g,
		meter:         meter,
		instanceByKey: map[string]logic.Lit{},
		seen:          map[string]bool{},
	}
	for play := range plays.Plays {
		if meter.Spent() || e.solver.Bytes() > maxBytes/2 {
			return nil
		}
		e.expand(play)
	}
	e.refute(nil)
	if !e.refuted {
		return nil
	}
	e.trim()
	out := &ProofEnd{source: g.Source, gone: plays.Gone}
	if plays.DQRAT {
		e.writeDQRAT(e.neededClauses(), out)
	} else {
		e.writeQRAT(e.neededClauses(), out)
	}
	e.writeLemmas(out)
	return out
}

// expand expands the formula by the universal assignment with the index `play`. It adds each
// resulting ground clause to the SAT solver, unless the solver already has that clause.
func (e *expansion) expand(play int) {
	image := e.instancesUnder(play)
	universal := func(l game.Lit) bool { return e.game.Level(l).Universal() }
	satisfies := func(l game.Lit) bool { return universal(l) && e.Plays.Plays[play].Holds(l) }
	var key []byte
	for id, clause := range e.game.Clauses {
		e.meter.Add(4 * len(clause))
		if slices.ContainsFunc(clause, satisfies) {
			continue
		}
		lits := image.Append(nil, slices.DeleteFunc(slices.Clone(clause), universal))
		key = key[:0]
		for _, l := range lits {
			key = binary.LittleEndian.AppendUint32(key, uint32(l))
		}
		if e.seen[string(key)] {
			continue
		}
		e.seen[string(key)] = true
		e.groundClauses = append(e.groundClauses, groundClause{
			play:      play,
			original:  game.ClauseID(id),
			lits:      lits,
			inference: e.begin(inference{given: true}),
		})
		e.solver.Add(lits...)
	}
}

// instancesUnder returns, for each existential, the copy that stands for it under the universal
// assignment with the index `play`. An existential that depends on no universal is not copied, and
// stands for itself.
func (e *expansion) instancesUnder(play int) solverLits {
	image := make(solverLits, len(e.game.Levels))
	for v := range game.Var(len(image)) {
		image[v] = logic.Var(v).Pos()
		if e.game.Levels[v].Universal() || len(e.On(v))+len(e.Gone) == 0 {
			continue
		}
		e.meter.Add(10 + len(e.On(v))/2)
		values := game.MoveIn(e.Plays.Plays[play], e.On(v))
		key := string(binary.LittleEndian.AppendUint32(nil, uint32(v))) + values.Key()
		if _, known := e.instanceByKey[key]; !known {
			e.instanceByKey[key] = e.solver.NewVar().Pos()
			e.instances = append(e.instances, instance{original: logic.Var(v), firstPlay: play})
		}
		image[v] = e.instanceByKey[key]
	}
	return image
}

// neededClauses returns the ground clauses that the refutation uses, grouped by the universal
// assignment that produced them. It also marks the copies of existentials in these clauses as
// needed.
func (e *expansion) neededClauses() [][]groundClause {
	byPlay := make([][]groundClause, len(e.Plays.Plays))
	for _, c := range e.groundClauses {
		if !e.needs(c.inference) {
			continue
		}
		byPlay[c.play] = append(byPlay[c.play], c)
		for _, l := range c.lits {
			if i := e.instanceOf(l); i != nil {
				i.needed = true
				i.lastPlay = c.play
			}
		}
	}
	return byPlay
}

// firstInstance returns the lowest SAT variable that stands for an instance. An instance is a copy
// of an existential, created by universal expansion. The instances are numbered consecutively.
func (e *expansion) firstInstance() logic.Var { return logic.Var(len(e.game.Levels) + len(e.Gone)) }

// instanceOf returns the record for the variable of l, if the expansion created that variable as a
// copy of an existential. Otherwise it returns nil.
func (e *expansion) instanceOf(l logic.Lit) *instance {
	if l.Var() < e.firstInstance() {
		return nil
	}
	return &e.instances[l.Var()-e.firstInstance()]
}

// selector returns a new variable of the proof that stands for the universal assignment with the
// index `play`.
func (e *expansion) selector(play int) logic.Lit { return logic.Var(e.solver.Vars() + play).Pos() }
