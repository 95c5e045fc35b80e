package query

import (
	"fmt"
	"io"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/fileio/atomicfile"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// WriteFile writes the formula to a file, in the format that the file's extension stands for. The
// write is atomic: a failure leaves no partial file.
func (s *Solver) WriteFile(path string) error {
	format, err := problem.RequiredFormat(path,
		problem.QCIR, problem.DQCIR, problem.QDIMACS, problem.DQDIMACS,
		problem.QAIGER, problem.TextAIGER, problem.BinaryAIGER)
	if err != nil {
		return err
	}
	p := s.Problem()
	write := func(w io.Writer) error { return p.Write(w, qdimacs.WriteOptions{Verbatim: true}) }
	switch format {
	case problem.QCIR, problem.DQCIR:
		p = p.AsGates()
	case problem.QDIMACS, problem.DQDIMACS:
		p, err = circuit.Encode(p, circuit.LoadOptions{Early: true})
		if err != nil {
			return err
		}
	default:
		inputName := func(level logic.Level, name string) string { return fmt.Sprint(level, " ", name) }
		write = func(w io.Writer) error { return writeAIGER(w, p, format == problem.BinaryAIGER, inputName) }
	}
	if len(p.Depends) > 0 && format != problem.DQCIR && format != problem.DQDIMACS {
		return fmt.Errorf("%s: only .dqcir and .dqdimacs can hold the formula's dependency sets", path)
	}
	return atomicfile.WritePacked(path, write)
}

// writeAIGER writes the matrix as an AIGER circuit with one output. The callback inputName returns
// the name of each AIGER input, given the variable's quantifier level and name.
func writeAIGER(
	w io.Writer, p *problem.Problem, asBinary bool, inputName func(logic.Level, string) string,
) error {
	c, source, err := circuit.Load(p, circuit.LoadOptions{Early: true})
	if err != nil {
		return err
	}
	graph, image := certificate.ToAIGER(c.Graph)
	out := &aiger.Circuit{Graph: graph, Outputs: []aiger.Port{{Name: "output", Lit: image.Of(c.Output)}}}
	for n := range c.Nodes() {
		if c.IsVariable(n) {
			name := inputName(c.Level(n.Pos()), source.Names[c.Number(n)])
			out.Inputs = append(out.Inputs, aiger.Port{Name: name, Lit: image[n]})
		}
	}
	return out.Write(w, asBinary)
}
