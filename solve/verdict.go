package solve

import (
	"io"
	"slices"
	"sync/atomic"

	"qprep/internal/base/logic"
	"qprep/internal/core/formula"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/evidence/aiger"
	"qprep/internal/evidence/certificate"
	"qprep/internal/evidence/outermap"
	"qprep/qdimacs"
)

// track is a simplified copy of the input, with the way back to it.
type track struct {
	f       *formula.Formula
	header  outermap.Header
	game    *game.Game // nil if simplification decided it
	useless atomic.Bool
}

// verdict is an outcome on a track.
type verdict struct {
	*track
	engine  Engine
	outcome game.Outcome
	proof   *abstraction.Proof
}

// fill turns the verdict into a result for the input.
func (v *verdict) fill(result *Result, input *qdimacs.Formula, options Options) error {
	result.Engine, result.Answer.Truth = v.engine, v.outcome.Truth
	if options.CAP != nil {
		if err := v.writeCAP(input, options.CAP); err != nil {
			return err
		}
	}
	if options.Certify {
		b := v.functions()
		result.Certificate, result.Answer.Assignment = &Certificate{b.Finish()}, b.OuterMove()
		return nil
	}
	answer := qdimacs.Answer{Truth: v.outcome.Truth}
	if g := v.game; g != nil {
		for _, x := range g.Blocks[g.First()] {
			answer.Assignment = append(answer.Assignment, v.name(x.Pos().NotIf(!v.outcome.Play[x])))
		}
	}
	var err error
	result.Answer, err = outermap.New(v.f, v.header, v.f.Export(false)).Extend(answer)
	return err
}

func (t *track) name(l logic.Lit) qdimacs.Lit {
	return t.f.Names.Of(t.game.Source[l.Var()].Pos().NotIf(l.Negative()))
}

func (v *verdict) functions() *certificate.Builder {
	b := certificate.NewBuilder(v.f, v.outcome.Truth)
	if v.game == nil {
		return b
	}
	functions := make([]aiger.Lit, len(v.game.Source))
	for i, source := range v.game.Source {
		functions[i] = b.Functions[source]
	}
	v.outcome.Functions(b.Graph, functions)
	for i, source := range v.game.Source {
		b.Functions[source] = functions[i]
	}
	return b
}

func (v *verdict) writeCAP(input *qdimacs.Formula, w io.Writer) error {
	names := abstraction.Names{Variables: v.header.Variables, Clauses: v.header.Clauses, Lit: v.name, Places: placesOfClauses(input)}
	if v.proof == nil {
		v.proof = &abstraction.Proof{Truth: v.outcome.Truth}
	}
	return v.proof.Write(w, v.game, names)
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
