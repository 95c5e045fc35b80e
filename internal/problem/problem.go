// Package problem defines Problem, the type that represents a CNF, a circuit or a DQBF inside
// qprep. It also reads and writes problems.
//
// A Problem is immutable. A function that transforms a problem returns a new problem, which shares
// unchanged data with the original.
package problem

import (
	"maps"
	"slices"
	"strconv"

	"qprep/internal/word/smtlib"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Problem is a quantified formula. Its matrix is the conjunction of its clauses and, if it is a
// circuit, of its output.
type Problem struct {
	// Formula holds the prefix and the clauses. It lacks the dependency sets of a DQBF, so it is
	// only a relaxation of a DQBF: if the DQBF is true, then Formula is true.
	qdimacs.Formula
	// Depends is nil for a QBF. For a DQBF, it maps an existential to its dependency set. An
	// existential that is not a key depends on all universals before it. An existential that
	// depends on nothing is in the first block, and is not a key.
	Depends map[qdimacs.Var][]qdimacs.Var
	// Free lists the variables that a circuit declares as free. They are in the prefix too.
	Free []qdimacs.Var
	// Gates lists each gate after the gates that it reads.
	Gates []qcir.Gate
	// Output is zero if the problem is not a circuit.
	Output qdimacs.Lit
	// Names maps variables to their names. A variable that is not a key is named by its number.
	Names map[qdimacs.Var]string
	// Ports maps each variable to the name of its input or output in a certificate. It is set only
	// for QAIGER input.
	Ports map[qdimacs.Var]string
	// Script is the SMT-LIB formula from which the gates were made. It is nil for other kinds of
	// input.
	Script *smtlib.Formula
}

// IsCircuit reports whether the problem has an output. Only a circuit has gates or names.
func (p *Problem) IsCircuit() bool { return p.Output != 0 }

// IsDQBF reports whether the problem was given with dependency sets.
func (p *Problem) IsDQBF() bool { return p.Depends != nil }

// Header returns an answer that has only the two counts of the "s cnf" line. For a circuit, the
// counts are the largest variable and the number of gates.
func (p *Problem) Header() qdimacs.Answer {
	if !p.IsCircuit() {
		return qdimacs.Answer{Variables: p.MaxVar(), Clauses: p.Matrix.Len()}
	}
	c := qcir.Circuit{Prefix: p.Prefix, Gates: p.Gates}
	return qdimacs.Answer{Variables: c.MaxVar(), Clauses: len(p.Gates) + p.Matrix.Len()}
}

// Size estimates how many numbers it takes to write the problem as clauses.
func (p *Problem) Size() int {
	size := p.Matrix.Literals() + p.Matrix.Len()
	for _, g := range p.Gates {
		size += 4*len(g.Inputs) + 2
	}
	return size
}

// Outer returns the block whose variables a solver's answer assigns. For a QBF, this is the
// outermost block. For a DQBF, it is the block of the existentials with an empty dependency set.
// The block may be empty.
func (p *Problem) Outer() qdimacs.Block {
	blocks := p.Blocks()
	if len(blocks) == 0 || p.IsDQBF() && blocks[0].Quantifier == qdimacs.ForAll {
		return qdimacs.Block{Quantifier: qdimacs.Exists}
	}
	return blocks[0]
}

// AllVariables returns the variables of the prefix and of the quantifier gates, each once.
func (p *Problem) AllVariables() (vars []qdimacs.Var) {
	listed := map[qdimacs.Var]bool{}
	list := func(block []qdimacs.Var) {
		for _, v := range block {
			if !listed[v] {
				listed[v] = true
				vars = append(vars, v)
			}
		}
	}
	for _, block := range p.Blocks() {
		list(block.Vars)
	}
	for _, g := range p.Gates {
		list(g.Bound)
	}
	return vars
}

// Name returns the name of a variable.
func (p *Problem) Name(v qdimacs.Var) string { return Spell(qdimacs.Lit(v), p.Names) }

// AllNames returns a copy of Names that also has the names of the gates.
func (p *Problem) AllNames() map[qdimacs.Var]string {
	names := maps.Collect(maps.All(p.Names))
	for _, g := range p.Gates {
		if g.Name != "" {
			names[g.Output] = g.Name
		}
	}
	return names
}

// Extended returns the problem as a circuit with additional gates. The callback `build` receives
// the old output, adds the gates, and returns the new output.
func (p *Problem) Extended(
	build func(gate GateMaker, fresh *Fresh, output qdimacs.Lit) qdimacs.Lit,
) *Problem {
	q := *p.AsGates()
	q.Gates = slices.Clip(q.Gates)
	fresh := q.Numbers()
	addGate := func(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit {
		g := qcir.Gate{Output: fresh.Next(), Kind: kind, Inputs: slices.Clone(inputs)}
		q.Gates = append(q.Gates, g)
		return qdimacs.Lit(g.Output)
	}
	q.Output = build(addGate, &fresh, q.Output)
	return &q
}

// WithPrefix returns the problem with its prefix replaced. In a DQBF, each existential keeps only
// the dependencies that are universal and come before it in the new prefix.
func (p *Problem) WithPrefix(prefix []qdimacs.Block) *Problem {
	q := *p
	q.Prefix = prefix
	if !p.IsDQBF() {
		return &q
	}
	outerUniversals := map[qdimacs.Var]bool{}
	lost := func(u qdimacs.Var) bool { return !outerUniversals[u] }
	// The prefix starts with an extra existential block. The loop below moves each existential with
	// an empty dependency set into this block.
	q.Prefix = []qdimacs.Block{{Quantifier: qdimacs.Exists}}
	q.Depends = make(map[qdimacs.Var][]qdimacs.Var, len(p.Depends))
	for _, b := range prefix {
		kept := qdimacs.Block{Quantifier: b.Quantifier}
		for _, v := range b.Vars {
			set, explicit := p.Depends[v]
			if slices.ContainsFunc(set, lost) {
				set = slices.DeleteFunc(slices.Clone(set), lost)
			}
			switch {
			case b.Quantifier == qdimacs.ForAll:
				outerUniversals[v] = true
			case explicit && len(set) == 0:
				q.Prefix[0].Vars = append(q.Prefix[0].Vars, v)
				continue
			case explicit:
				q.Depends[v] = set
			}
			kept.Vars = append(kept.Vars, v)
		}
		q.Prefix = append(q.Prefix, kept)
	}
	return &q
}

// WithClauses returns the problem with other clauses. Its variable count stays the same.
func (p *Problem) WithClauses(m qdimacs.Matrix) *Problem {
	q := *p
	q.Variables = p.MaxVar()
	q.Matrix = m
	return &q
}

// Numbers returns a source of the numbers that the problem does not use.
func (p *Problem) Numbers() Fresh {
	var taken []qdimacs.Var
	for _, b := range p.Blocks() {
		taken = append(taken, b.Vars...)
	}
	for _, g := range p.Gates {
		taken = append(taken, g.Output)
		taken = append(taken, g.Bound...)
	}
	// If a variable has a numeric name such as "7", the number 7 counts as taken. Otherwise a new
	// gate could get the number 7, and a written file would call both the gate and the variable
	// "7".
	for _, name := range p.Names {
		if number, err := strconv.ParseInt(name, 10, 32); err == nil {
			taken = append(taken, qdimacs.Var(number))
		}
	}
	return FreshBeside(taken)
}

// AsGates returns the problem as a circuit without clauses. Each clause becomes an "or" gate, and
// the new output is the conjunction of these gates and the old output.
func (p *Problem) AsGates() *Problem {
	if p.IsCircuit() && p.Matrix.Len() == 0 {
		return p
	}
	q := *p
	q.Formula = qdimacs.Formula{Prefix: p.Blocks()}
	q.Gates = slices.Clip(p.Gates)
	fresh := p.Numbers()
	all := qcir.Gate{Kind: qcir.And}
	if p.IsCircuit() {
		all.Inputs = []qdimacs.Lit{p.Output}
	}
	for clause := range p.Matrix.All() {
		g := qcir.Gate{Output: fresh.Next(), Kind: qcir.Or, Inputs: clause}
		q.Gates = append(q.Gates, g)
		all.Inputs = append(all.Inputs, qdimacs.Lit(g.Output))
	}
	all.Output = fresh.Next()
	q.Gates = append(q.Gates, all)
	q.Output = qdimacs.Lit(all.Output)
	return &q
}

// Signed returns the literal v if `value` is true, and ¬v otherwise.
func Signed(v qdimacs.Var, value bool) qdimacs.Lit {
	if value {
		return qdimacs.Lit(v)
	}
	return -qdimacs.Lit(v)
}

// Spell returns the text of a literal: its sign, and its variable's name or else its number.
func Spell(l qdimacs.Lit, names map[qdimacs.Var]string) string {
	name := names[l.Var()]
	switch {
	case name == "":
		return strconv.Itoa(int(l))
	case l < 0:
		return "-" + name
	}
	return name
}

func negated(lits []qdimacs.Lit) []qdimacs.Lit {
	negations := make([]qdimacs.Lit, len(lits))
	for i, l := range lits {
		negations[i] = -l
	}
	return negations
}
