package combination

import (
	"strings"

	"pgregory.net/rapid"

	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/test/combination/referee"
)

// This file converts between the types of qprep's libraries and those of the referee.

func convert[To, From ~int | ~int32](numbers []From) []To {
	if numbers == nil {
		return nil
	}
	converted := make([]To, len(numbers))
	for i, n := range numbers {
		converted[i] = To(n)
	}
	return converted
}

func toLits(literals []int) []qdimacs.Lit { return convert[qdimacs.Lit](literals) }

func toVars(variables []int) []qdimacs.Var { return convert[qdimacs.Var](variables) }

func truthOf(truth bool) qdimacs.Truth {
	if truth {
		return qdimacs.True
	}
	return qdimacs.False
}

// decided returns a truth value that must be known.
func decided(t *rapid.T, truth qdimacs.Truth) bool {
	if truth == qdimacs.Unknown {
		t.Fatal("no verdict: the formula was not decided")
	}
	return truth == qdimacs.True
}

// libraryFormula is a formula as the libraries take and give it. Exactly one field is set.
type libraryFormula struct {
	clauses *qdimacs.Formula
	circuit *qcir.Circuit
	dqbf    *qdimacs.DQBF
}

func (in input) forLibrary(t *rapid.T) libraryFormula {
	var f libraryFormula
	var err error
	if in.isCircuit {
		f.circuit, err = qcir.ReadOptions{}.ReadAny(strings.NewReader(in.text))
	} else {
		f.clauses, f.dqbf, err = qdimacs.ReadOptions{}.ReadAny(strings.NewReader(in.text))
	}
	must(t, err)
	return f
}

func (l libraryFormula) forReferee() *referee.Formula {
	f := &referee.Formula{}
	switch {
	case l.circuit != nil:
		declareBlocks(f, l.circuit.Prefix, l.circuit.Depends)
		for _, g := range l.circuit.Gates {
			gate := referee.Gate{Output: int(g.Output), Kind: string(g.Kind)}
			gate.Inputs = convert[int](g.Inputs)
			gate.Bound = convert[int](g.Bound)
			f.Gates = append(f.Gates, gate)
		}
		f.Clauses = [][]int{{int(l.circuit.Output)}}
	case l.dqbf != nil:
		f.DQBF = true
		f.Declare(true, convert[int](l.dqbf.Universals)...)
		for _, e := range l.dqbf.Existentials {
			for _, v := range e.Vars {
				f.DeclareDependent(int(v), convert[int](e.On))
			}
		}
		addMatrix(f, l.dqbf.Matrix)
	default:
		declareBlocks(f, l.clauses.Prefix, nil)
		addMatrix(f, l.clauses.Matrix)
	}
	return f
}

func declareBlocks(f *referee.Formula, blocks []qdimacs.Block, depends map[qdimacs.Var][]qdimacs.Var) {
	for _, b := range blocks {
		for _, v := range b.Vars {
			if on, restricted := depends[v]; restricted {
				f.DeclareDependent(int(v), convert[int](on))
			} else {
				f.Declare(b.Quantifier == qdimacs.ForAll, int(v))
			}
		}
	}
}

func addMatrix(f *referee.Formula, matrix qdimacs.Matrix) {
	for clause := range matrix.All() {
		f.Clauses = append(f.Clauses, convert[int](clause))
	}
	f.DeclareFree()
}
