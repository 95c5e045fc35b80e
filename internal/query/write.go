package query

import (
	"fmt"
	"io"
	"strings"

	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// WriteFile writes the formula in the format that the file's name ends with, whole or not at all.
func (s *Solver) WriteFile(path string) error {
	p := s.Problem()
	suffix := codec.Suffix(path)
	write := func(w io.Writer) error { return p.Write(w, qdimacs.WriteOptions{Verbatim: true}) }
	var err error
	switch suffix {
	case ".qcir", ".dqcir":
		p = p.AsGates()
	case ".qdimacs", ".dqdimacs":
		p, err = circuit.Encode(p, circuit.LoadOptions{Early: true})
	case ".qaig", ".aag", ".aig":
		write = func(w io.Writer) error { return writeQAIGER(w, p, suffix == ".aig") }
	default:
		return fmt.Errorf("%s: the name must end in .qcir, .dqcir, .qdimacs, .dqdimacs, .qaig, .aag or .aig", path)
	}
	if err == nil && len(p.Depends) > 0 && !strings.HasPrefix(suffix, ".d") {
		err = fmt.Errorf("%s: the formula has dependency sets, which only .dqcir and .dqdimacs can hold", path)
	}
	if err != nil {
		return err
	}
	return atomicfile.WritePacked(path, write)
}

func writeQAIGER(w io.Writer, p *problem.Problem, asBinary bool) error {
	c, source, err := circuit.Load(p, circuit.LoadOptions{Early: true})
	if err != nil {
		return err
	}
	graph, image := certificate.ToAIGER(c.Graph)
	out := &aiger.Circuit{Graph: graph, Outputs: []aiger.Port{{Name: "output", Lit: image.Of(c.Output)}}}
	for n := range c.Nodes() {
		if c.IsVariable(n) {
			out.Inputs = append(out.Inputs, aiger.Port{Name: fmt.Sprint(c.Level(n.Pos()), " ", source.Names[c.Number(n)]), Lit: image[n]})
		}
	}
	return out.Write(w, asBinary)
}
