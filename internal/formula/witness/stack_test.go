package witness_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/formula/witness"
)

func ExampleStack_Apply() {
	const x, y logic.Var = 0, 1
	// The clause (x ∨ y) was removed as blocked on x.
	var stack witness.Stack
	stack.Push(x.Pos())
	stack.Require(y.Neg())

	// A solver may answer with an assignment that falsifies the removed clause.
	values := []bool{x: false, y: false}
	stack.Apply(values)
	fmt.Println(values)
	// Output: [true false]
}

type clause = []logic.Lit

func satisfies(values []bool, clauses ...clause) bool {
	isTrue := func(l logic.Lit) bool { return values[l.Var()] != l.Negative() }
	return !slices.ContainsFunc(clauses, func(c clause) bool { return !slices.ContainsFunc(c, isTrue) })
}

func randomClause(random *rand.Rand, vars int) (c clause) {
	for _, v := range random.Perm(vars)[:1+random.IntN(3)] {
		c = append(c, logic.Var(v).Pos().NotIf(random.IntN(2) == 0))
	}
	return c
}

// blocked reports whether every resolvent of c on the pivot is a tautology.
func blocked(c clause, pivot logic.Lit, clauses []clause) bool {
	clashes := func(l logic.Lit) bool { return l != pivot.Not() && slices.Contains(c, l.Not()) }
	for _, other := range clauses {
		if slices.Contains(other, pivot.Not()) && !slices.ContainsFunc(other, clashes) {
			return false
		}
	}
	return true
}

// removeBlocked removes the clauses that are blocked on their first literal, and pushes their rules.
func removeBlocked(clauses []clause, stack *witness.Stack) []clause {
	rest := slices.Clone(clauses)
	for i := len(rest) - 1; i >= 0; i-- {
		c := rest[i]
		if !blocked(c, c[0], rest) {
			continue
		}
		stack.Push(c[0])
		for _, l := range c[1:] {
			stack.Require(l.Not())
		}
		rest = slices.Delete(rest, i, i+1)
	}
	return rest
}

func TestApplyRepairsEveryModelAfterBlockedClauseElimination(t *testing.T) {
	const vars = 5
	repaired := 0
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 1))
		var original []clause
		for range 7 {
			original = append(original, randomClause(random, vars))
		}
		var stack witness.Stack
		simplified := removeBlocked(original, &stack)
		for word := range 1 << vars {
			values := make([]bool, vars)
			for v := range values {
				values[v] = word>>v&1 == 1
			}
			if !satisfies(values, simplified...) {
				continue
			}
			if !satisfies(values, original...) {
				repaired++
			}
			stack.Apply(values)
			if !satisfies(values, original...) {
				t.Fatalf("seed %d: %05b became %v, which falsifies %v", seed, word, values, original)
			}
		}
	}
	if repaired == 0 {
		t.Error("no model needed a repair")
	}
}

type entry struct {
	kind  witness.Kind
	pivot logic.Lit
	guard []clause
}

func entriesOf(stack *witness.Stack) []entry {
	entries := []entry{}
	for i := range stack.Len() {
		pivot, guard := stack.Rule(i)
		entries = append(entries, entry{stack.Kind(i), pivot, slices.Collect(guard.Clauses())})
	}
	return entries
}

func pushRandom(random *rand.Rand, stack *witness.Stack) entry {
	e := entry{kind: witness.Kind(random.IntN(3)), pivot: logic.Lit(random.IntN(10))}
	if e.kind == witness.Rule {
		stack.Push(e.pivot)
	} else {
		stack.PushKind(e.kind, e.pivot)
	}
	for range random.IntN(3) {
		c := randomClause(random, 5)
		stack.Require(c...)
		e.guard = append(e.guard, c)
	}
	return e
}

func TestCopiesKeepTheirEntriesWhileTheOriginalChanges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var stack witness.Stack
	want := []entry{}
	var copies []witness.Stack
	var wantOfCopies [][]entry
	for range 300 {
		if random.IntN(6) == 0 {
			want = want[:random.IntN(len(want)+1)]
			stack.Truncate(len(want))
		} else {
			want = append(want, pushRandom(random, &stack))
		}
		copies = append(copies, stack)
		wantOfCopies = append(wantOfCopies, slices.Clone(want))
	}
	for i := range copies {
		if got := entriesOf(&copies[i]); !reflect.DeepEqual(got, wantOfCopies[i]) {
			t.Fatalf("the copy after step %d has %v, want %v", i, got, wantOfCopies[i])
		}
	}
}

func TestTruncateForgetsTheFormulaWithItsFirstExpansion(t *testing.T) {
	var stack witness.Stack
	stack.Push(0)
	stack.Unexpanded = &witness.SavedClauses{At: stack.Len()}
	stack.PushKind(witness.Expansion, 2)
	stack.Push(4)
	stack.Truncate(2)
	if stack.Unexpanded == nil {
		t.Error("the formula is gone although its expansion is not")
	}
	stack.Truncate(1)
	if stack.Unexpanded != nil {
		t.Error("the formula outlived its expansion")
	}
}
