package solve

import (
	"cmp"
	"context"
	"qprep/internal/base/logic"
	"qprep/internal/core/circuit"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/portfolio"
	"qprep/internal/schedule/report"
	"qprep/preprocess"
	"qprep/qdimacs"
	"slices"
)

// result describes a run whose engines are closed. The verdict may be nil.
func (r *run) result(ctx context.Context, verdict *portfolio.Verdict) *Result {
	names := &r.F.Names
	result := &Result{Answer: qdimacs.Answer{Variables: r.Input.Variables, Clauses: r.Input.Clauses}, Outer: names.Outer, Stats: report.Of(ctx, r.Run)}
	result.Proved = r.options.Preprocess.Proof != nil && r.F.Decided()
	if verdict == nil {
		result.Stats.Status, result.Stats.Stopped = qdimacs.Unknown, whyStopped(ctx)
		return result
	}
	result.Stats.Status, result.Stats.Stopped = verdict.Truth, preprocess.StopDecided
	result.Answer.Truth, result.Answer.Names, result.Engine = verdict.Truth, r.Input.NamesOf(names.Outer), Engine(verdict.Engine)
	if verdict.Engine == portfolio.ClauseSearch {
		result.Engine = Search
	}
	if verdict.Certificate != nil {
		result.Certificate = r.certificate(ctx, verdict.Certificate, verdict.Truth)
	}
	result.Answer.Assignment = r.move(verdict)
	return result
}

// move returns the values of the input's outermost block, if its player wins.
func (r *run) move(verdict *portfolio.Verdict) (move []qdimacs.Lit) {
	if names := &r.F.Names; names.Outer.Quantifier == verdict.Truth.Winner() {
		values := inputValues(verdict)
		for _, number := range names.Outer.Vars {
			v, _ := names.Lookup(number)
			move = append(move, signed(number, values[v]))
		}
	}
	return move
}

// whyStopped explains a run without a verdict. An engine gives up by itself only for lack of room.
func whyStopped(ctx context.Context) preprocess.Stop {
	if ctx.Err() == nil {
		return preprocess.StopMemory
	}
	return report.Interruption(ctx)
}

// inputValues returns a winning move for the input, by variable.
func inputValues(verdict *portfolio.Verdict) []bool {
	values := make([]bool, len(verdict.Levels))
	// The functions of the first move have no inputs, and so are constants.
	if verdict.Certificate != nil {
		for v := range values {
			values[v] = verdict.Certificate.Functions[v] == circuit.True
		}
		return values
	}
	for _, l := range verdict.Move() {
		values[l.Var()] = !l.Negative()
	}
	verdict.Rules.Apply(values)
	return values
}

func (r *run) writeCAP(v *portfolio.Verdict, input *qdimacs.Formula) error {
	names := abstraction.Names{Variables: r.Input.Variables, Clauses: r.Input.Clauses, Places: placesOfClauses(input)}
	names.Lit = func(l logic.Lit) qdimacs.Lit { return r.F.Names.Of(v.Game.Source[l.Var()].Pos().NotIf(l.Negative())) }
	return cmp.Or(v.Proof, &abstraction.Proof{Truth: v.Truth}).Write(r.options.CAP, v.Game, names)
}

// placesOfClauses returns the positions, from 1, of the clauses that loading
// keeps: all but the tautologies.
func placesOfClauses(f *qdimacs.Formula) []int {
	var places []int
	place := 0
	for clause := range f.Matrix.All() {
		place++
		sorted := slices.Sorted(slices.Values(clause))
		if !slices.ContainsFunc(sorted, func(l qdimacs.Lit) bool { _, both := slices.BinarySearch(sorted, -l); return both }) {
			places = append(places, place)
		}
	}
	return places
}
