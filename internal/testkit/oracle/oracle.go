// Package oracle tells tests the truth about formulas. It plays the game out by
// its definition, and shares no reasoning with the product.
package oracle

import (
	"fmt"
	"slices"

	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Prefix returns the blocks of f, with the free variables as outermost existentials.
// No block is empty, and neighbouring blocks have different quantifiers.
func Prefix(f *qdimacs.Formula) []qdimacs.Block {
	bound := map[qdimacs.Var]bool{}
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			bound[v] = true
		}
	}
	free := qdimacs.Block{Quantifier: qdimacs.Exists}
	for clause := range f.Matrix.All() {
		for _, l := range clause {
			if !bound[l.Var()] {
				bound[l.Var()] = true
				free.Vars = append(free.Vars, l.Var())
			}
		}
	}
	var blocks []qdimacs.Block
	for _, b := range append([]qdimacs.Block{free}, f.Prefix...) {
		last := len(blocks) - 1
		switch {
		case len(b.Vars) == 0:
		case last >= 0 && blocks[last].Quantifier == b.Quantifier:
			blocks[last].Vars = slices.Concat(blocks[last].Vars, b.Vars)
		default:
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// Substitute returns f with the literals made true.
func Substitute(f *qdimacs.Formula, lits ...qdimacs.Lit) *qdimacs.Formula {
	holds := map[qdimacs.Lit]bool{}
	for _, l := range lits {
		holds[l] = true
	}
	isTrue := func(l qdimacs.Lit) bool { return holds[l] }
	isFalse := func(l qdimacs.Lit) bool { return holds[-l] }
	out := &qdimacs.Formula{Prefix: Prefix(f)}
	for clause := range f.Matrix.All() {
		if !slices.ContainsFunc(clause, isTrue) {
			out.Matrix.Add(slices.DeleteFunc(slices.Clone(clause), isFalse)...)
		}
	}
	return out
}

// Problem converts a formula to a problem. It returns nil if f is nil.
func Problem(f *qdimacs.Formula) *problem.Problem {
	if f == nil {
		return nil
	}
	return problem.OfClauses(f)
}

// CheckAssignment returns an error if the assignment in an answer is wrong. It assumes that the
// answer's truth value is right. If the outermost block's player wins, the answer must assign
// exactly that block. Otherwise the assignment must be empty. To check that the assignment wins,
// CheckAssignment calls `decide` on the remaining formula. It accepts the result Unknown.
func CheckAssignment(
	f *qdimacs.Formula, answer qdimacs.Answer, decide func(*qdimacs.Formula) qdimacs.Truth,
) error {
	var want, got []qdimacs.Var
	prefix := Prefix(f)
	if len(prefix) > 0 && prefix[0].Quantifier == answer.Truth.Winner() {
		want = slices.Sorted(slices.Values(prefix[0].Vars))
	}
	for _, l := range answer.Assignment {
		got = append(got, l.Var())
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		return fmt.Errorf("the answer assigns %v, the winner's outer block is %v", got, want)
	}
	if len(want) > 0 && decide(Substitute(f, answer.Assignment...)) == -answer.Truth {
		return fmt.Errorf("the assignment %v does not win", answer.Assignment)
	}
	return nil
}
