package solve

import (
	"io"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/evidence/certificate"
	"qprep/internal/evidence/outermap"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// verdict is an outcome on a track.
type verdict struct {
	*track
	engine  Engine
	outcome game.Outcome
	// clauses is the game whose variables the outcome goes by; if nil, it goes by the gates.
	clauses *game.Game
	proof   *abstraction.Proof
}

// fill turns the verdict into a result for the input.
func (v *verdict) fill(result *Result, input *qdimacs.Formula, options Options) error {
	f := v.run.F
	// The attempt on this track may have succeeded too, and then the engine's formula is gone.
	if f.Decided() {
		v.engine = ""
	}
	result.Engine = v.engine
	if options.CAP != nil {
		if err := v.writeCAP(input, options.CAP); err != nil {
			return err
		}
	}
	// The solver's part is played in the numbers of the formula's variables, from 1.
	out := outermap.Output{Header: outermap.Header{Variables: qdimacs.Var(f.Vars())}, Prefix: []qdimacs.Block{{}}, Numbers: make([]qdimacs.Var, f.Vars())}
	answer := qdimacs.Answer{Truth: v.outcome.Truth}
	for x, value := range v.values() {
		if f.Outermost(logic.Var(x)) && f.Occurs(logic.Var(x)) {
			out.Numbers[x] = qdimacs.Var(x + 1)
			answer.Assignment = append(answer.Assignment, qdimacs.Lit(x+1)*qdimacs.Lit(logic.ValueOf(value)))
		}
	}
	if options.Certify {
		b := v.functions()
		result.Certificate = &Certificate{b.Finish(v.run.Input), v.outcome.Truth}
		result.Answer.Truth, result.Answer.Assignment, result.Answer.Names = v.outcome.Truth, b.OuterMove(), v.run.Input.NamesOf(f.Names.Outer)
		return nil
	}
	var err error
	result.Answer, err = outermap.New(f, v.run.Input, out).Extend(answer)
	return err
}

// values returns the engine's last play by the formula's variables.
func (v *verdict) values() game.Play {
	if v.engine == "" {
		return nil
	}
	values := make(game.Play, v.run.F.Vars())
	if v.clauses != nil {
		for i, x := range v.clauses.Source {
			values[x] = v.outcome.Play[i]
		}
		return values
	}
	v.gates.Evaluate(v.outcome.Play)
	for x, l := range v.gates.Lits {
		values[x] = v.outcome.Play.Holds(l)
	}
	return values
}

func (v *verdict) functions() *certificate.Builder {
	b := certificate.NewBuilder(v.run.F, v.outcome.Truth)
	switch {
	case v.engine == "":
	case v.clauses != nil:
		v.through(b, v.clauses.Source, func(int) bool { return true })
	default:
		v.gateFunctions(b)
	}
	return b
}

// through lets the engine set the functions of its variables, which are the formula's in
// source where isVariable says so. It returns them.
func (v *verdict) through(b *certificate.Builder, source []logic.Var, isVariable func(int) bool) []aiger.Lit {
	functions := make([]aiger.Lit, len(source))
	for i, x := range source {
		if isVariable(i) {
			functions[i] = b.Functions[x]
		}
	}
	v.outcome.Functions(b.Graph, functions)
	for i, x := range source {
		if isVariable(i) {
			b.Functions[x] = functions[i]
		}
	}
	return functions
}

// gateFunctions also gives the defined variables their gates, if they are the winner's.
func (v *verdict) gateFunctions(b *certificate.Builder) {
	c := v.gates
	functions := v.through(b, logic.Extend(slices.Clone(c.Vars), c.Len()), func(n int) bool { return c.IsVariable(logic.Var(n)) })
	if v.outcome.Truth != qdimacs.True {
		return
	}
	game.GateFunctions(c.Graph, b.Graph, functions)
	for x, l := range c.Lits {
		if !v.run.F.Universal(logic.Var(x).Pos()) {
			b.Functions[x] = aiger.Apply(functions, l)
		}
	}
}

func (v *verdict) name(l logic.Lit) qdimacs.Lit {
	return v.run.F.Names.Of(v.game.Source[l.Var()].Pos().NotIf(l.Negative()))
}

func (v *verdict) writeCAP(input *qdimacs.Formula, w io.Writer) error {
	names := abstraction.Names{Variables: v.run.Input.Variables, Clauses: v.run.Input.Clauses, Lit: v.name, Places: placesOfClauses(input)}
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
