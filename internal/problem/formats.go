package problem

import (
	"io"
	"math"

	"qprep/qcir"
	"qprep/qdimacs"
)

// OfClauses returns a QBF in clausal form as a problem.
func OfClauses(f *qdimacs.Formula) *Problem { return &Problem{Formula: *f} }

// OfDQBF returns a valid DQBF in clausal form as a problem.
func OfDQBF(d *qdimacs.DQBF) *Problem {
	prefix, depends := d.Prefix()
	return &Problem{Formula: qdimacs.Formula{Variables: d.Variables, Prefix: prefix, Matrix: d.Matrix}, Depends: depends}
}

// OfCircuit returns a circuit as a problem.
func OfCircuit(c *qcir.Circuit) *Problem {
	p := &Problem{Depends: c.Depends, Gates: c.Gates, Output: c.Output, Names: c.Names, Ports: c.Ports}
	if p.Output == 0 {
		p.Output = math.MinInt32 // no literal, which loading reports; zero would pass for a true formula
	}
	return p.WithPrefix(c.Prefix)
}

// ToCircuit returns the problem in the form that QCIR and DQCIR are written from.
func (p *Problem) ToCircuit() *qcir.Circuit {
	p = p.AsGates()
	return &qcir.Circuit{Prefix: p.Blocks(), Depends: p.Depends, Gates: p.Gates, Output: p.Output, Names: p.Names, Ports: p.Ports}
}

// Public returns the problem as the one of the three public types that can hold it.
func (p *Problem) Public() (*qdimacs.Formula, *qcir.Circuit, *qdimacs.DQBF) {
	switch {
	case p.IsCircuit():
		return nil, p.ToCircuit(), nil
	case p.IsDQBF():
		return nil, nil, p.WithDependencies(p.Depends)
	}
	return &p.Formula, nil, nil
}

// Read reads a formula in any format, which it tells by the content. adapt, if set, may change a circuit first.
func Read(r io.Reader, options qdimacs.ReadOptions, adapt func(*qcir.Circuit)) (*Problem, error) {
	text, isCircuit := qcir.Detect(r)
	if isCircuit {
		c, err := qcir.ReadOptions(options).ReadAny(text)
		if err != nil {
			return nil, err
		}
		if adapt != nil {
			adapt(c)
		}
		return OfCircuit(c), nil
	}
	f, d, err := options.ReadAny(text)
	switch {
	case err != nil:
		return nil, err
	case d != nil:
		return OfDQBF(d), nil
	}
	return OfClauses(f), nil
}

// Write writes the problem in the format that Suffix names.
func (p *Problem) Write(w io.Writer, options qdimacs.WriteOptions) error {
	f, c, d := p.Public()
	switch {
	case c != nil:
		return qcir.Write(w, c)
	case d != nil:
		return options.WriteDQBF(w, d)
	}
	return options.Write(w, f)
}

// Suffix returns the usual ending of a file that holds the problem.
func (p *Problem) Suffix() string {
	suffix := "qdimacs"
	if p.IsCircuit() {
		suffix = "qcir"
	}
	if len(p.Depends) > 0 {
		return ".d" + suffix
	}
	return "." + suffix
}
