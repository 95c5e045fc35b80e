package problem

import (
	"io"
	"math"

	"qprep/internal/word/smtlib"
	"qprep/qcir"
	"qprep/qdimacs"
)

// OfClauses returns a QBF in clausal form as a problem.
func OfClauses(f *qdimacs.Formula) *Problem { return &Problem{Formula: *f} }

// OfDQBF returns a valid DQBF in clausal form as a problem.
func OfDQBF(d *qdimacs.DQBF) *Problem {
	prefix, depends := d.Prefix()
	relaxation := qdimacs.Formula{Variables: d.Variables, Prefix: prefix, Matrix: d.Matrix}
	return &Problem{Formula: relaxation, Depends: depends}
}

// OfCircuit returns a circuit as a problem.
func OfCircuit(c *qcir.Circuit) *Problem {
	p := &Problem{Depends: c.Depends, Gates: c.Gates, Output: c.Output, Names: c.Names, Ports: c.Ports}
	if c.FirstIsFree && len(c.Prefix) > 0 {
		p.Free = c.Prefix[0].Vars
	}
	if p.Output == 0 {
		// A circuit without an output is invalid. But in a Problem, Output == 0 means "not a
		// circuit", so the problem would pass for an empty CNF, which is true. Storing the invalid
		// literal MinInt32 makes sure that loading the problem fails.
		p.Output = math.MinInt32
	}
	return p.WithPrefix(c.Prefix)
}

// OfScript returns the formula of an SMT-LIB script as a problem.
func OfScript(f *smtlib.Formula, form smtlib.Form) (*Problem, error) {
	c, err := f.Circuit(form)
	if err != nil {
		return nil, err
	}
	p := OfCircuit(c)
	p.Script = f
	return p, nil
}

// ToCircuit returns the problem as a circuit of package qcir. Its clauses become gates.
func (p *Problem) ToCircuit() *qcir.Circuit {
	p = p.AsGates()
	return &qcir.Circuit{
		Prefix:  p.Blocks(),
		Depends: p.Depends,
		Gates:   p.Gates,
		Output:  p.Output,
		Names:   p.Names,
		Ports:   p.Ports,
	}
}

// Public returns the problem as a value of a public type. Exactly one of the results is not nil.
func (p *Problem) Public() (*qdimacs.Formula, *qcir.Circuit, *qdimacs.DQBF) {
	switch {
	case p.IsCircuit():
		return nil, p.ToCircuit(), nil
	case p.IsDQBF():
		return nil, nil, p.WithDependencies(p.Depends)
	}
	return &p.Formula, nil, nil
}

// Read reads a formula, and recognises its format by the content. If the input is a circuit file
// and `adapt` is not nil, Read calls `adapt` on the circuit before converting the circuit to a
// problem.
func Read(r io.Reader, options qdimacs.ReadOptions, adapt func(*qcir.Circuit)) (*Problem, error) {
	text, isScript := smtlib.Detect(r)
	if !isScript {
		return ReadBits(text, options, adapt)
	}
	f, err := smtlib.Read(text, smtlib.Options{ReadOptions: options})
	if err != nil {
		return nil, err
	}
	return OfScript(f, smtlib.Simplified)
}

// ReadBits is like Read, but does not accept an SMT-LIB script.
func ReadBits(r io.Reader, options qdimacs.ReadOptions, adapt func(*qcir.Circuit)) (*Problem, error) {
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
	return readClauses(text, options)
}

// readClauses reads QDIMACS or DQDIMACS. If the text is in a format that qprep does not read, the
// error names that format.
func readClauses(text io.Reader, options qdimacs.ReadOptions) (*Problem, error) {
	recorder := &startRecorder{r: text}
	f, d, err := options.ReadAny(recorder)
	if err != nil {
		if foreign := foreignFormat(string(recorder.start)); foreign != nil {
			return nil, foreign
		}
		return nil, err
	}
	if d != nil {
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
	hasSets := len(p.Depends) > 0
	switch {
	case p.IsCircuit() && hasSets:
		return DQCIR.Ending()
	case p.IsCircuit():
		return QCIR.Ending()
	case hasSets:
		return DQDIMACS.Ending()
	}
	return QDIMACS.Ending()
}
