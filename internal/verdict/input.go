package verdict

import (
	"context"
	"io"
	"slices"
	"strconv"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/check/certcheck"
	"qprep/internal/circuit"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/reconstruct/certificate"
	"qprep/internal/rewrite"
	"qprep/qdimacs"
)

// Input translates a verdict on the simplified formula into answers and certificates that use the
// variable numbers and names of the input formula.
type Input struct {
	given answermap.Input
	names *formula.Names
	// levels has each variable's level in the input. It is set only if a QBF gets a certificate.
	levels []logic.Level
	// omitted holds the variables of the winning player whose functions are left out of the
	// certificate.
	omitted map[qdimacs.Var]bool
	// clauseNumbers gives, for each clause that was loaded, the clause's position in the input
	// file. Positions are counted from 1.
	clauseNumbers []int
}

// NewInput returns an Input that translates results about f back to the file from which f was
// loaded. If a certificate is wanted, NewInput must be called before any preprocessing technique
// has changed f.
func NewInput(f *formula.Formula, given answermap.Input) *Input {
	in := &Input{given: given, names: &f.Names}
	if f.Needs(evidence.Herbrand) {
		in.levels = f.Moment().Levels
	}
	return in
}

// OmitDefined makes certificates leave out each variable that the input's clauses define as the
// output of a gate.
func (in *Input) OmitDefined(ctx context.Context, p *problem.Problem) {
	in.omitted = certcheck.Defined(ctx, p)
}

// NumberClauses records the numbers by which WriteCAP refers to the input's clauses. Loading drops
// tautologies, so their numbers are skipped.
func (in *Input) NumberClauses(m *qdimacs.Matrix) {
	number := 0
	for clause := range m.All() {
		number++
		if !isTautology(clause) {
			in.clauseNumbers = append(in.clauseNumbers, number)
		}
	}
}

func isTautology(clause []qdimacs.Lit) bool {
	sorted := slices.Sorted(slices.Values(clause))
	return slices.ContainsFunc(sorted, func(l qdimacs.Lit) bool {
		_, hasNegation := slices.BinarySearch(sorted, -l)
		return hasNegation
	})
}

// Answer returns the truth value of the input, with a winning move if the outermost player wins.
// The truth value is unknown if v is nil.
func (in *Input) Answer(v *Verdict) (qdimacs.Answer, error) {
	answer := qdimacs.Answer{Variables: in.given.Variables, Clauses: in.given.Clauses}
	if v == nil {
		return answer, nil
	}
	outer := in.names.Outer
	answer.Truth = v.Truth
	answer.Names = in.given.NamesOf(outer)
	if outer.Quantifier != v.Truth.Winner() {
		return answer, nil
	}
	values, err := v.inputMove()
	if err != nil {
		return qdimacs.Answer{}, err
	}
	for _, number := range outer.Vars {
		x, _ := in.names.Lookup(number)
		answer.Assignment = append(answer.Assignment, problem.Signed(number, values[x]))
	}
	return answer, nil
}

// inputMove returns a value for each variable of the working formula. The values of the input's
// outermost block are a winning assignment, and the other values have no meaning. If a certificate
// was built, the assignment agrees with the certificate.
func (v *Verdict) inputMove() ([]bool, error) {
	values := make([]bool, len(v.Levels))
	if v.certificate != nil {
		// The certificate's function for a variable of the outermost block reads no variable, so it
		// is a constant. That constant is the variable's value in the winning move.
		for x := range values {
			values[x] = v.certificate.Functions[x] == circuit.True
		}
		return values, nil
	}
	move, err := v.Move()
	if err != nil {
		return nil, err
	}
	for _, l := range move {
		values[l.Var()] = !l.Negative()
	}
	v.Rules.Apply(values)
	return values, nil
}

// Functions returns a callback that copies the winning strategy, as built by Verdict.Certify, into
// a graph. The callback stores each variable's function in a slice that is indexed by the
// variable's number in the input. Functions returns nil if no strategy was built.
func (in *Input) Functions(v *Verdict) game.Functions {
	if v == nil || v.certificate == nil {
		return nil
	}
	b := v.certificate
	return func(g *circuit.Graph, functions []circuit.Lit) bool {
		image := make(circuit.Image, b.Graph.Len())
		winners := map[qdimacs.Var]circuit.Lit{}
		for x := range logic.Var(in.names.Inputs()) {
			number := in.names.Of(x.Pos()).Var()
			switch _, isVariable := in.portName(number); {
			case !isVariable:
			case b.Wins(x):
				winners[number] = b.Functions[x]
			default:
				image[b.Functions[x].Node()] = functions[number]
			}
		}
		g.Compose(b.Graph, image)
		for number, function := range winners {
			functions[number] = image.Of(function)
		}
		return true
	}
}

// Certificate returns the functions that Verdict.Certify has built. It returns nil if Certify was
// not called. It minimises the circuit of the functions first, and stops minimising when ctx ends.
func (in *Input) Certificate(ctx context.Context, v *Verdict) *certificate.Certificate {
	b := v.certificate
	if b == nil {
		return nil
	}
	c := &aiger.Circuit{Lemmas: b.Lemmas}
	functions := rewrite.Functions{Graph: b.Graph}
	for x := range logic.Var(in.names.Inputs()) {
		number := in.names.Of(x.Pos()).Var()
		name, isVariable := in.portName(number)
		port := aiger.Port{Name: name, Lit: b.Functions[x], Number: logic.Node(number)}
		switch {
		case !isVariable:
		case !b.Wins(x):
			c.Inputs = append(c.Inputs, port)
			functions.Inputs = append(functions.Inputs, port.Lit)
			if in.levels != nil {
				functions.Levels = append(functions.Levels, in.levels[x])
			}
		case !in.omitted[number]:
			c.Outputs = append(c.Outputs, port)
		}
	}
	functions.Outputs = c.OutputLits()
	// b.Lemmas holds hints for the certificate checker, which refer to gates of the certificate.
	// Minimising the certificate could remove these gates, so it is minimised only if there are no
	// hints.
	if b.Lemmas == nil {
		functions = functions.Shrink(work.NewMeter(ctx))
	}
	var image circuit.Image
	c.Graph, image = certificate.ToAIGER(functions.Graph, b.Lemmas...)
	for i, l := range functions.Inputs {
		c.Inputs[i].Lit = image.Of(l)
	}
	for i, l := range functions.Outputs {
		c.Outputs[i].Lit = image.Of(l)
	}
	return certificate.New(c, v.Truth, in.given.Names)
}

// portName returns the name under which the input's variable `number` appears in a certificate.
// isVariable is false if the input is a circuit and `number` belongs to a gate.
func (in *Input) portName(number qdimacs.Var) (name string, isVariable bool) {
	name, isNamed := in.given.Names[number]
	if port := in.given.Ports[number]; port != "" {
		name = port
	}
	if name == "" {
		name = strconv.Itoa(int(number))
	}
	return name, isNamed || in.given.Names == nil
}

// WriteCAP writes the clausal abstraction proof of a verdict on the unsimplified input.
// NumberClauses must have been called.
func (in *Input) WriteCAP(w io.Writer, v *Verdict) error {
	derivation := v.Derivation
	if derivation == nil {
		// The formula was already decided while it was loaded, so the proof has no steps.
		derivation = &abstraction.CAP{Truth: v.Truth}
	}
	return derivation.Write(w, v.Game, abstraction.FileNumbers{
		Variables: in.given.Variables,
		Clauses:   in.given.Clauses,
		Places:    in.clauseNumbers,
		Lit:       func(l game.Lit) qdimacs.Lit { return in.names.Of(sourceOf(v.Game, l)) },
	})
}
