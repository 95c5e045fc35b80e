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
// Four refinements make it fast, and the first three also give winning moves on the way.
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
	// paid is the sum of the cores' weights.
	paid int64
	// soft has the terms that still have a weight.
	soft []softTerm
	// stratum is the least weight of a term that the queries ask to be false.
	stratum int64
	// delayed has the counting gates that join soft after the next win.
	delayed []softTerm
}

// softTerm is a term of the objective, or a counting gate, with the weight that is not yet paid for.
type softTerm struct {
	lit    circuit.Lit
	weight int64
	// A counting gate is true if at least count of the wires are. Other terms have no wires.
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

// addCount adds the term "at least count of the wires", unless there are fewer wires.
func (b *fromBelow) addCount(wires []qdimacs.Lit, count int, weight int64) {
	if count <= len(wires) {
		b.delayed = append(b.delayed, softTerm{weight: weight, wires: wires, count: count})
	}
}

// widen lets the queries ask for more: for the delayed terms, or else for the next stratum.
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

// lowerStratum admits the heaviest term that the queries leave out, and all terms of more than half
// its weight.
func (b *fromBelow) lowerStratum() {
	var heaviest int64
	for _, t := range b.soft {
		if t.weight < b.stratum {
			heaviest = max(heaviest, t.weight)
		}
	}
	b.stratum = heaviest/2 + 1
}

// step asks one query, and learns from its answer.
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
	// The bound may already meet the best move, and then the core needs no shrinking.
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

// shrink returns a subset of some constraints that cannot hold together either. It tries to drop
// one constraint after the other, until the meter's budget is spent or a limit is reached.
func (b *fromBelow) shrink(
	ctx context.Context, meter *work.Meter, failed []circuit.Lit,
) ([]circuit.Lit, error) {
	// Every such subset has the constraints in failed[:needed].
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

// harden requires the terms to be false that no move better than the best one can afford.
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

// coreOf returns the indices of the terms whose negations have failed, and their least weight.
func (b *fromBelow) coreOf(failed []circuit.Lit) (core []int, least int64) {
	inCore := make(map[circuit.Lit]bool, len(failed))
	for _, l := range failed {
		inCore[l.Not()] = true
	}
	least = mostTotalWeight
	for i, t := range b.soft {
		if inCore[t.lit] && t.weight >= b.stratum {
			// Several terms can be the same gate. The core needs only one of them.
			delete(inCore, t.lit)
			core = append(core, i)
			least = min(least, t.weight)
		}
	}
	return core, least
}

// relax pays for one true term of a core. failed has the negations of the core's terms.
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
