package referee

import "slices"

// maxPlayedOut is the largest number of variables for which Truth simply tries both values of each
// variable. Larger formulas, such as the results of qprep's encodings and expansions, need a search
// with unit propagation.
const maxPlayedOut = 11

// Truth returns the truth value of the formula.
func (f *Formula) Truth() bool {
	switch {
	case f.DQBF:
		return f.hasSkolemFunctions()
	case len(f.Prefix) <= maxPlayedOut || f.HasQuantifierGates():
		return f.playOut(f.Prefix, f.valuation(nil))
	default:
		return f.search()
	}
}

// Holds reports whether the matrix is true under play, which has one literal for each variable of
// the prefix.
func (f *Formula) Holds(play []int) bool { return f.matrixHolds(f.valuation(play)) }

// valuation has the value of each variable and gate, by number.
type valuation []bool

func (f *Formula) valuation(literals []int) valuation {
	values := make(valuation, f.Largest()+1)
	for _, l := range slices.Concat(f.Assumed, literals) {
		if l > 0 && l < len(values) {
			values[l] = true
		}
	}
	return values
}

func (values valuation) holds(literal int) bool { return values[Var(literal)] == (literal > 0) }

// playOut reports whether the existential player wins the game on the rest of the prefix.
func (f *Formula) playOut(rest []Variable, values valuation) bool {
	if len(rest) == 0 {
		return f.matrixHolds(values)
	}
	v := rest[0]
	values[v.Number] = false
	if truth := f.playOut(rest[1:], values); truth != v.Universal {
		return truth
	}
	values[v.Number] = true
	return f.playOut(rest[1:], values)
}

func (f *Formula) matrixHolds(values valuation) bool {
	values.evaluate(f.Gates)
	for _, clause := range f.Clauses {
		if !slices.ContainsFunc(clause, values.holds) {
			return false
		}
	}
	return true
}

// evaluate sets the value of each gate.
func (values valuation) evaluate(gates []Gate) {
	for i, g := range gates {
		ones := 0
		for _, l := range g.Inputs {
			if values.holds(l) {
				ones++
			}
		}
		switch g.Kind {
		case "and":
			values[g.Output] = ones == len(g.Inputs)
		case "or":
			values[g.Output] = ones > 0
		case "xor":
			values[g.Output] = ones%2 == 1
		case "ite":
			branch := g.Inputs[2]
			if values.holds(g.Inputs[0]) {
				branch = g.Inputs[1]
			}
			values[g.Output] = values.holds(branch)
		default:
			values[g.Output] = values.quantify(g, gates[:i])
		}
	}
}

// quantify evaluates a quantifier gate. It evaluates the earlier gates again for each assignment of
// the bound variables.
func (values valuation) quantify(g Gate, earlier []Gate) bool {
	universal := g.Kind == "forall"
	inner := slices.Clone(values)
	for bits := range 1 << len(g.Bound) {
		for i, v := range g.Bound {
			inner[v] = bits>>i&1 == 1
		}
		inner.evaluate(earlier)
		if inner.holds(g.Inputs[0]) != universal {
			return !universal
		}
	}
	return universal
}
