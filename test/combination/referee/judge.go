package referee

import (
	"errors"
	"fmt"
	"slices"
)

// assignsExactly reports whether there is one literal for each variable, and no other literal.
func assignsExactly(literals, variables []int) bool {
	missing := slices.ContainsFunc(variables, func(v int) bool { return !Mentions(literals, v) })
	return !missing && len(literals) == len(variables)
}

func isSubset(some, all []int) bool {
	return !slices.ContainsFunc(some, func(l int) bool { return !slices.Contains(all, l) })
}

// CheckVerdict reports a wrong truth value.
func (f *Formula) CheckVerdict(truth bool) error {
	if f.Truth() != truth {
		return fmt.Errorf("wrong verdict: the formula is not %t", truth)
	}
	return nil
}

// CheckAnswer returns an error if `truth` or `move` is wrong. If the outermost block's player wins,
// `move` must be a winning assignment of exactly that block. Otherwise `move` must be empty.
func (f *Formula) CheckAnswer(truth bool, move []int) error {
	if err := f.CheckVerdict(truth); err != nil {
		return err
	}
	outer := f.Outer()
	var expected []int
	if outer.WinsIf(truth) {
		expected = outer.Variables
	}
	if !assignsExactly(move, expected) {
		return fmt.Errorf("wrong variables: the move %v should assign %v", move, expected)
	}
	if len(move) > 0 && f.Assume(move...).Truth() != truth {
		return fmt.Errorf("losing move: %v", move)
	}
	return nil
}

// WinningMoves returns each assignment of the given outermost variables that can be extended to a
// winning assignment of the whole outermost block.
func (f *Formula) WinningMoves(variables []int) [][]int {
	outer := f.Outer()
	var moves [][]int
	for values := range 1 << len(variables) {
		move := Assignment(variables, values)
		if outer.WinsIf(f.Assume(move...).Truth()) {
			moves = append(moves, move)
		}
	}
	return moves
}

// CheckCondition checks a Boolean function, `holds`, of some variables of the outermost block.
// Under each assignment of these variables, `holds` must return the truth value of the remaining
// formula. Otherwise CheckCondition returns an error. isProper is true if `holds` is not constant.
func (f *Formula) CheckCondition(variables []int, holds func([]int) bool) (isProper bool, err error) {
	trueCount := 0
	for values := range 1 << len(variables) {
		move := Assignment(variables, values)
		truth := f.Assume(move...).Truth()
		if holds(move) != truth {
			return false, fmt.Errorf("wrong condition: under %v the formula is %t", move, truth)
		}
		if truth {
			trueCount++
		}
	}
	return 0 < trueCount && trueCount < 1<<len(variables), nil
}

// CheckCubes checks a list of cubes over the given outermost variables. It returns an error if two
// cubes overlap, or if some assignment that extends a cube does not win. If complete is true, the
// cubes must also cover all winning assignments. It returns the number of assignments that the
// cubes cover.
func (f *Formula) CheckCubes(cubes [][]int, variables []int, complete bool) (int, error) {
	winning := f.WinningMoves(variables)
	covered := map[int]bool{}
	for _, cube := range cubes {
		completions := 0
		for i, move := range winning {
			if !isSubset(cube, move) {
				continue
			}
			if covered[i] {
				return 0, fmt.Errorf("overlapping cubes: %v is covered twice", move)
			}
			covered[i] = true
			completions++
		}
		if len(cube) > len(variables) || completions != 1<<(len(variables)-len(cube)) {
			return 0, fmt.Errorf("losing cube: not every completion of %v wins", cube)
		}
	}
	if complete && len(covered) != len(winning) {
		return 0, fmt.Errorf("incomplete listing: %d of %d moves", len(covered), len(winning))
	}
	return len(covered), nil
}

// Objective is the total weight of the true literals among Literals.
type Objective struct {
	Literals []int
	Weights  []int
	Maximize bool
	// Gates defines the gates whose literals occur in Literals. These gates read only variables of
	// the outermost block.
	Gates []Gate
}

// Cost returns the objective's value under an assignment of the outermost block.
func (o Objective) Cost(move []int) int {
	cost := 0
	for i, l := range o.Literals {
		if o.holds(move, l) {
			cost += o.Weights[i]
		}
	}
	return cost
}

func (o Objective) holds(move []int, literal int) bool {
	f := &Formula{Gates: o.Gates, Clauses: [][]int{{literal}}}
	if !f.IsGate(literal) {
		return slices.Contains(move, literal)
	}
	for _, l := range move {
		f.Prefix = append(f.Prefix, Variable{Number: Var(l)})
	}
	return f.Assume(move...).Truth()
}

// IsBetter reports whether one cost is better than another.
func (o Objective) IsBetter(cost, than int) bool { return cost != than && (cost > than) == o.Maximize }

// CheckOptimum returns an error if `move`, a winning assignment of the outermost block, is not
// optimal for the objective. `costs` lists the objective values that qprep printed during its
// search. Each value must be better than the previous value, and the last value must be the cost of
// `move`.
func (f *Formula) CheckOptimum(o Objective, move, costs []int) error {
	cost := o.Cost(move)
	if len(costs) == 0 || costs[len(costs)-1] != cost {
		return fmt.Errorf("wrong cost: the move %v costs %d, but the costs were %v", move, cost, costs)
	}
	for i := range len(costs) - 1 {
		if !o.IsBetter(costs[i+1], costs[i]) {
			return fmt.Errorf("no improvement: the costs were %v", costs)
		}
	}
	for _, other := range f.WinningMoves(f.Outer().Variables) {
		if o.IsBetter(o.Cost(other), cost) {
			return fmt.Errorf("not optimal: %v is better than %v", other, move)
		}
	}
	return nil
}

// CheckFailedAssumptions checks the failed assumptions that qprep reported. `failed` must be a
// subset of `assumed` that alone gives the formula its truth value, whatever values the other
// assumed variables have. `failed` is nil if qprep reported no such subset. That is an error if all
// assumptions are on the outermost block and that block's player loses.
func (f *Formula) CheckFailedAssumptions(assumed, failed []int, truth bool) error {
	outer := f.Outer()
	var dropped []int
	allOutermost := len(assumed) > 0
	for _, l := range assumed {
		allOutermost = allOutermost && slices.Contains(outer.Variables, Var(l))
		if !slices.Contains(failed, l) && !f.IsGate(l) {
			dropped = append(dropped, Var(l))
		}
	}
	if failed == nil {
		if allOutermost && !outer.WinsIf(truth) {
			return errors.New("no failed assumptions: the outermost player's assumptions lose")
		}
		return nil
	}
	if !isSubset(failed, assumed) {
		return fmt.Errorf("foreign failed assumptions: %v were not all assumed", failed)
	}
	for values := range 1 << len(dropped) {
		others := Assignment(dropped, values)
		if f.Assume(failed...).Assume(others...).Truth() != truth {
			return fmt.Errorf("wrong failed assumptions: %v do not lose with %v", failed, others)
		}
	}
	return nil
}

// CheckCore returns an error unless f is a minimal false core: f must be false, and removing any
// one clause must make it true. The clauses f.Clauses[:fixed] are exempt from the second test.
func (f *Formula) CheckCore(fixed int) error {
	if f.Truth() {
		return errors.New("true core: a core must be false")
	}
	for i := fixed; i < len(f.Clauses); i++ {
		if !f.WithClauses(slices.Concat(f.Clauses[:i], f.Clauses[i+1:])).Truth() {
			return fmt.Errorf("core not minimal: it does not need the clause %v", f.Clauses[i])
		}
	}
	return nil
}

// CheckClausesFrom returns an error unless each clause of f is also a clause of `input`. Before the
// comparison, the clauses of `input` lose the literals that input.Assumed makes false.
func (f *Formula) CheckClausesFrom(input *Formula) error {
	for _, clause := range f.Clauses {
		isSource := func(source []int) bool {
			rest := slices.DeleteFunc(slices.Clone(source), func(l int) bool {
				return slices.Contains(input.Assumed, -l)
			})
			return isSubset(rest, clause) && isSubset(clause, rest)
		}
		if !slices.ContainsFunc(input.Clauses, isSource) {
			return fmt.Errorf("foreign clause: the input does not have %v", clause)
		}
	}
	return nil
}

// CheckPlay checks `play`, an assignment of all variables of a prenex formula. The losing player
// must have played as `wanted` prescribes: each of that player's variables must be true exactly if
// `wanted` has its positive literal. The matrix must have the value `truth` under `play`. In a QBF,
// each choice of the winning player must also preserve the truth value of the remaining formula.
func (f *Formula) CheckPlay(play, wanted []int, truth bool) error {
	variables := f.Variables()
	for _, l := range f.Assumed {
		if !Mentions(variables, Var(l)) {
			variables = append(variables, Var(l))
		}
	}
	if !assignsExactly(play, variables) || !isSubset(f.Assumed, play) {
		return fmt.Errorf("wrong variables: the play %v should assign %v", play, variables)
	}
	if f.Holds(play) != truth {
		return fmt.Errorf("lost play: the winner loses %v", play)
	}
	rest := f
	for _, v := range f.Prefix {
		l := v.Number
		if !slices.Contains(play, l) {
			l = -l
		}
		rest = rest.Assume(l)
		isLosers := v.Universal == truth
		if isLosers && (l > 0) != slices.Contains(wanted, v.Number) {
			return fmt.Errorf("wrong play: the loser was not told to play %d", l)
		}
		if !isLosers && !f.DQBF && rest.Truth() != truth {
			return fmt.Errorf("careless play: %d gives the win away in %v", l, play)
		}
	}
	return nil
}

// CheckKeptOuter checks that a simplified formula with the same truth value as f preserves the
// winning assignments of the outermost block. Each winning assignment of the simplified formula
// must also win in f, with any values for the variables that the simplified block lacks. If the
// block is existential, each winning assignment of f must also win in the simplified formula.
func (f *Formula) CheckKeptOuter(simplified *Formula) error {
	outer := f.Outer()
	truth := f.Truth()
	if !outer.WinsIf(truth) {
		return nil
	}
	kept := simplified.Outer()
	isMissing := func(l int) bool {
		return kept.Universal != outer.Universal || !slices.Contains(kept.Variables, Var(l))
	}
	for values := range 1 << len(outer.Variables) {
		move := Assignment(outer.Variables, values)
		winsBefore := f.Assume(move...).Truth() == truth
		shown := slices.DeleteFunc(slices.Clone(move), isMissing)
		winsAfter := simplified.Assume(shown...).Truth() == truth
		if winsAfter && !winsBefore {
			return fmt.Errorf("losing move in the kept block: %v wins only in the output", move)
		}
		if winsBefore && !winsAfter && !outer.Universal {
			return fmt.Errorf("lost move in the kept block: %v wins only in the input", move)
		}
	}
	return nil
}
