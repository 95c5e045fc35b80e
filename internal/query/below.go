package query

// This file raises a lower bound on the cost from cores, by the OLL algorithm.
//
// Idea. Ask for a winning move in which all terms are false. If there is none, the engines name a
// core: a set of terms of which every winning move makes at least one true. The bound then rises by
// the core's least weight w, and each of its terms loses w of its weight. What remains to be paid
// for is a second true term of the core, so the gate "at least 2 of the core" becomes a term of
// weight w. When that gate is itself in a core, "at least 3" follows, and so on.
//
// Example. For the cost a+b+c under (a∨b)(b∨c)(a∨c), the core {a, b} gives 1 + c + [a+b ≥ 2]. The
// next core has both remaining terms, and the bound is 2.
//
// Soundness. For every winning move, the cost is at least the bound plus the weight of the true
// terms. It is exactly the bound if all terms are false.
//
// Four refinements make the algorithm fast. The first three also give winning moves on the way.
//   - The cores of QBF engines often have every term, so further queries shrink them.
//   - The heavy terms are asked for first (stratification).
//   - The counting gates join the queries only after a win, so that disjoint cores come first.
//   - A term whose weight closes the gap to the best move is false in every better move, and is
//     required to be false from then on (hardening).
//
// See Morgado, Dodaro and Marques-Silva (CP 2014), and for QBF Ignatiev, Janota and Marques-Silva
// (SAT 2013).

import (
	"context"
	"errors"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// fromBelow is the state of the core-guided search.
type fromBelow struct {
	*optimizer
	// paid is the lower bound on the cost that the cores found so far have proved. Each core
	// contributes the least weight among its terms.
	paid int64
	// soft holds the soft constraints of the core-guided search: the cost terms that still have a
	// positive weight. Each core moves some weight from its terms into the lower bound.
	soft []softTerm
	// stratum is the weight threshold of stratification. The queries demand that a term is false
	// only if its weight is at least stratum.
	stratum int64
	// delayed holds new cardinality terms ("at least k terms of a core are true") that the queries
	// do not use yet. These terms move to `soft` as soon as a query finds a winning move.
	delayed []softTerm
}

// softTerm is a weighted literal in the core-guided search. It is either a term of the objective,
// or a cardinality constraint over the terms of a core. Its weight is the part of the original
// weight that has not yet been moved into the lower bound.
type softTerm struct {
	lit    circuit.Lit
	weight int64
	// wires lists the input literals of a cardinality term, which is true if at least `count` of
	// these literals are true. For an original term of the objective, wires is empty.
	wires []qdimacs.Lit
	count int
}

func newFromBelow(o *optimizer) *fromBelow {
	b := &fromBelow{optimizer: o, stratum: mostTotalWeight + 1}
	for _, t := range o.terms {
		b.soft = append(b.soft, softTerm{lit: literalOf(t.Lit), weight: t.Weight})
	}
	b.lowerStratum()
	return b
}

// addCount creates a cost term with the given weight, and appends it to b.delayed. The term is true
// if at least `count` of the literals in `wires` are true. If count > len(wires), the term could
// never be true, and addCount does nothing.
func (b *fromBelow) addCount(wires []qdimacs.Lit, count int, weight int64) {
	if count <= len(wires) {
		b.delayed = append(b.delayed, softTerm{weight: weight, wires: wires, count: count})
	}
}

// widen enlarges the set of cost terms that the next query requires to be false. It adds the
// cardinality terms that wait in b.delayed. If there are none, it lowers the weight threshold of
// stratification instead.
func (b *fromBelow) widen() {
	if len(b.delayed) == 0 {
		b.lowerStratum()
	}
	for _, t := range b.delayed {
		t.lit = literalOf(problem.GateMaker(b.session.addGate).AtLeast(t.count, t.wires))
		isSame := func(old softTerm) bool {
			return old.lit == t.lit && old.count == t.count && slices.Equal(old.wires, t.wires)
		}
		if at := slices.IndexFunc(b.soft, isSame); at >= 0 {
			b.soft[at].weight += t.weight
		} else {
			b.soft = append(b.soft, t)
		}
	}
	b.delayed = nil
}

// lowerStratum lowers the weight threshold of stratification. The queries then include the heaviest
// term that they left out before, and all terms of more than half that term's weight.
func (b *fromBelow) lowerStratum() {
	var heaviest int64
	for _, t := range b.soft {
		if t.weight < b.stratum {
			heaviest = max(heaviest, t.weight)
		}
	}
	b.stratum = heaviest/2 + 1
}

// step performs one query of the core-guided search. It asks for a winning move that falsifies
// every cost term whose weight is at least b.stratum. If such a move exists, step records it.
// Otherwise step uses the unsatisfiable core to raise the lower bound.
func (b *fromBelow) step(ctx context.Context, meter *work.Meter) error {
	b.harden()
	var wanted []circuit.Lit
	for _, t := range b.soft {
		if t.weight >= b.stratum {
			wanted = append(wanted, t.lit.Not())
		}
	}
	before := meter.Used()
	reply, err := b.session.ask(ctx, meter, wanted)
	switch {
	case err != nil:
		return err
	case reply.FirstWins():
		b.widen()
		return b.offer(reply.Reply)
	case len(reply.failed) == 0:
		return b.ruleOutBetter(reply.Reply)
	}
	// The lower bound is raised before the core is shrunk. If the bound then equals the cost of the
	// best move, the search is over and shrinking is skipped.
	_, least := b.coreOf(reply.failed)
	if err := b.raise(b.paid + least); err != nil {
		return err
	}
	budget := tuning.ShrinkTicks + (meter.Used()-before)*tuning.ShrinkPercent/100
	meter.Within(budget, func() { reply.failed, err = b.shrink(ctx, meter, reply.failed) })
	if err != nil {
		return err
	}
	b.relax(reply.failed)
	return b.raise(b.paid)
}

// shrink minimises an unsatisfiable core. The core, `failed`, is a set of constraints that no
// winning move satisfies together. The result is a subset with the same property. shrink tries to
// drop each constraint in turn, and stops early at a limit on work, time or memory.
func (b *fromBelow) shrink(
	ctx context.Context, meter *work.Meter, failed []circuit.Lit,
) ([]circuit.Lit, error) {
	// The constraints in failed[:needed] are known to be necessary: dropping any of them allows a
	// winning move.
	for needed := 0; needed < len(failed) && len(failed) > 1 && !b.finished(); {
		reply, err := b.session.ask(ctx, meter, slices.Concat(failed[:needed], failed[needed+1:]))
		switch {
		case errors.Is(err, errTurnOver), errors.Is(err, errLimit):
			return failed, nil
		case err != nil:
			return nil, err
		case reply.FirstWins():
			needed++
			err = b.offer(reply.Reply)
		case len(reply.failed) == 0:
			err = b.ruleOutBetter(reply.Reply)
		default:
			failed = reply.failed
		}
		if err != nil {
			return nil, err
		}
	}
	return failed, nil
}

// harden performs the hardening step of core-guided MaxSAT solving. Some cost terms weigh so much
// that a move with such a term true cannot be cheaper than the best move so far. harden requires
// these terms to be false in all further queries.
func (b *fromBelow) harden() {
	if !b.best.Found {
		return
	}
	isTooHeavy := func(t softTerm) bool { return t.weight >= b.cost-b.paid }
	for _, t := range b.soft {
		if isTooHeavy(t) {
			b.session.require(t.lit.Not())
		}
	}
	b.soft = slices.DeleteFunc(b.soft, isTooHeavy)
}

// coreOf finds the cost terms of an unsatisfiable core, given their negations in `failed`. It
// returns the terms' indices in b.soft, and the least weight among the terms.
func (b *fromBelow) coreOf(failed []circuit.Lit) (core []int, least int64) {
	inCore := make(map[circuit.Lit]bool, len(failed))
	for _, l := range failed {
		inCore[l.Not()] = true
	}
	least = mostTotalWeight
	for i, t := range b.soft {
		if inCore[t.lit] && t.weight >= b.stratum {
			// Several cost terms can have the same literal. Deleting the literal from the set makes
			// sure that only the first such term joins the core.
			delete(inCore, t.lit)
			core = append(core, i)
			least = min(least, t.weight)
		}
	}
	return core, least
}

// relax processes one core, as in the OLL algorithm for MaxSAT. The negations of the core's cost
// terms are given in `failed`. Let w be the least weight of these terms. relax adds w to the lower
// bound, and subtracts w from the weight of each term. It queues the new term "at least 2 terms of
// the core are true" with weight w. For each term "at least k" in the core, it also queues "at
// least k+1" with weight w.
func (b *fromBelow) relax(failed []circuit.Lit) {
	core, least := b.coreOf(failed)
	b.paid += least
	var wires []qdimacs.Lit
	for _, i := range core {
		t := &b.soft[i]
		t.weight -= least
		wires = append(wires, wireOf(t.lit))
		b.addCount(t.wires, t.count+1, least)
	}
	b.addCount(wires, 2, least)
	b.soft = slices.DeleteFunc(b.soft, func(t softTerm) bool { return t.weight == 0 })
}
