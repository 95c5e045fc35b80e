package query

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// mostTotalWeight is the upper limit on the sum of an objective's absolute weights. It ensures that
// sums and differences of costs fit into an int64.
const mostTotalWeight = 1 << 62

// Objective is the total weight of the true literals among its terms.
//
// A term's literal belongs to an assumed variable, to a variable of the outermost block that is not
// fully assumed, or to a gate that reads only such variables. Weights may be zero or negative, and
// the sum of their absolute values must not exceed 2^62.
type Objective struct {
	Terms    []problem.Term
	Maximize bool
}

// costFunction is an objective in the normal form that the search minimises. The cost of a move is
// the total weight of its true terms, and the objective's value is offset + scale*cost.
type costFunction struct {
	// terms holds the weighted literals of the cost. No variable or gate occurs in two terms, and
	// no term has an assumed variable. The weights are positive, and their greatest common divisor
	// is 1.
	terms []problem.Term
	// gates has the gates that the terms depend on, each after its inputs.
	gates   []qcir.Gate
	assumed problem.Values
	offset  int64
	// scale is the factor that converts a cost into the objective's units. It is negative if the
	// objective is maximised.
	scale int64
}

// costFunction checks an objective, and brings it into normal form.
func (s *Solver) costFunction(objective Objective, q assumptionSet) (*costFunction, error) {
	var total int64
	for _, t := range objective.Terms {
		room := mostTotalWeight - total
		if t.Weight > room || t.Weight < -room {
			return nil, fmt.Errorf("with %d, the weights add up to more than 2^62", t.Weight)
		}
		total += max(t.Weight, -t.Weight)
	}
	gates, err := s.gatesOf(objective, q.frame)
	if err != nil {
		return nil, err
	}
	f := &costFunction{gates: gates, assumed: q.values, scale: 1}
	if objective.Maximize {
		f.scale = -1
	}
	f.mergeTerms(objective.Terms)
	f.divideWeights()
	return f, nil
}

// gatesOf returns the gates that an objective depends on, each after its inputs. It returns an
// error if the winning move and the assumptions do not determine the value of some term.
func (s *Solver) gatesOf(objective Objective, fr frame) (cone []qcir.Gate, err error) {
	// At first, `open` holds the gates and variables of the objective's terms. The loop below
	// repeatedly replaces a gate in `open` by its inputs. Variables of the move and assumed
	// variables are never added, because their values are known. So anything left in `open` at the
	// end has no known value, which is an error.
	open := map[qdimacs.Var]bool{}
	need := func(l qdimacs.Lit) {
		if !fr.has(l.Var()) {
			open[l.Var()] = true
		}
	}
	for _, t := range objective.Terms {
		need(t.Lit)
	}
	for _, gates := range [][]qcir.Gate{s.gates, s.given.Gates} {
		for i := len(gates) - 1; i >= 0 && len(open) > 0; i-- {
			g := gates[i]
			isQuantifier := g.Kind == qcir.Exists || g.Kind == qcir.ForAll
			if !open[g.Output] || isQuantifier {
				continue
			}
			delete(open, g.Output)
			cone = append(cone, g)
			for _, l := range g.Inputs {
				need(l)
			}
		}
	}
	if len(open) > 0 {
		inner := slices.Min(slices.Collect(maps.Keys(open)))
		return nil, fmt.Errorf("cannot optimise: the objective reads %s, "+
			"which is no variable of the first block that has one without a value",
			problem.Spell(qdimacs.Lit(inner), s.Problem().AllNames()))
	}
	slices.Reverse(cone)
	return cone, nil
}

// mergeTerms normalises the objective's terms and stores them in f.terms. Each variable or gate
// that affects the cost gets exactly one term, with a positive weight. Constant contributions are
// added to f.offset. When mergeTerms is called, f.scale must be 1 or -1.
func (f *costFunction) mergeTerms(terms []problem.Term) {
	// gain maps each variable or gate to the amount by which the objective's value rises when it
	// changes from false to true.
	gain := map[qdimacs.Var]int64{}
	for _, t := range terms {
		v := t.Lit.Var()
		switch {
		case f.assumed[v] == t.Lit:
			f.offset += t.Weight
		case f.assumed.Has(v):
		case t.Lit > 0:
			gain[v] += t.Weight
		default:
			f.offset += t.Weight
			gain[v] -= t.Weight
		}
	}
	for _, v := range slices.Sorted(maps.Keys(gain)) {
		weight := f.scale * gain[v]
		if weight < 0 {
			f.offset += gain[v]
		}
		if weight != 0 {
			term := problem.Term{Lit: problem.Signed(v, weight > 0), Weight: max(weight, -weight)}
			f.terms = append(f.terms, term)
		}
	}
}

// divideWeights divides all weights by their greatest common divisor, and multiplies f.scale by
// that divisor.
func (f *costFunction) divideWeights() {
	divisor := new(big.Int)
	for _, t := range f.terms {
		divisor.GCD(nil, nil, divisor, big.NewInt(t.Weight))
	}
	for i := range f.terms {
		f.terms[i].Weight /= divisor.Int64()
	}
	f.scale *= max(divisor.Int64(), 1)
}

// value returns the objective's value for a cost.
func (f *costFunction) value(cost int64) int64 { return f.offset + f.scale*cost }

// trueTerms returns the truth value of each term in f.terms under the given move.
func (f *costFunction) trueTerms(move []qdimacs.Lit) []bool {
	values := maps.Clone(f.assumed)
	for _, l := range move {
		values[l.Var()] = l
	}
	holds := func(l qdimacs.Lit) bool { return values[l.Var()] == l }
	for _, g := range f.gates {
		values[g.Output] = problem.Signed(g.Output, problem.Evaluate(g, holds))
	}
	isTrue := make([]bool, len(f.terms))
	for i, t := range f.terms {
		isTrue[i] = holds(t.Lit)
	}
	return isTrue
}

// cost returns the cost of a move.
func (f *costFunction) cost(move []qdimacs.Lit) (cost int64) {
	for i, isTrue := range f.trueTerms(move) {
		if isTrue {
			cost += f.terms[i].Weight
		}
	}
	return cost
}

// cheapened returns a winning move that costs at most as much as win.Move. The win depends only on
// the literals in win.reason, so every other variable may take either value. cheapened tries the
// cheaper value for each such variable.
func (f *costFunction) cheapened(win Reply) []qdimacs.Lit {
	isTerm := make(map[qdimacs.Lit]bool, len(f.terms))
	for _, t := range f.terms {
		isTerm[t.Lit] = true
	}
	move := slices.Clone(win.Move)
	for i, l := range move {
		if isTerm[l] && !win.restsOn(l) {
			move[i] = -l
		}
	}
	// The loop above flipped variables to make cost terms false. A flip can also make a gate true
	// that is itself a cost term, and so raise the total cost. If the cost has risen, the original
	// move is returned.
	if len(f.gates) > 0 && f.cost(move) > f.cost(win.Move) {
		return win.Move
	}
	return move
}

// copyTerms translates the cost terms into literals of another circuit, and returns the translated
// terms. It calls `gate` to copy each gate that the terms depend on. It calls `variable` to
// translate each literal of a variable.
func (f *costFunction) copyTerms(
	gate problem.GateMaker, variable func(qdimacs.Lit) qdimacs.Lit,
) []problem.Term {
	copies := map[qdimacs.Lit]qdimacs.Lit{}
	copyOf := func(l qdimacs.Lit) qdimacs.Lit {
		if copied, isGate := copies[l]; isGate {
			return copied
		}
		return variable(l)
	}
	for _, g := range f.gates {
		inputs := make([]qdimacs.Lit, len(g.Inputs))
		for i, l := range g.Inputs {
			inputs[i] = copyOf(l)
		}
		copied := gate(g.Kind, inputs...)
		copies[qdimacs.Lit(g.Output)] = copied
		copies[-qdimacs.Lit(g.Output)] = -copied
	}
	terms := slices.Clone(f.terms)
	for i, t := range terms {
		terms[i].Lit = copyOf(t.Lit)
	}
	return terms
}
