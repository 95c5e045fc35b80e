// Package problem is the one value that clauses, circuits and DQBF are inside qprep, with its readers and writers.
// No function here changes a problem; each returns a new one that shares what is the same.
package problem

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"qprep/qcir"
	"qprep/qdimacs"
)

// Problem is a quantified formula. Its matrix is the conjunction of the clauses and, if it has one, the output.
type Problem struct {
	// Formula has the prefix and the clauses. For a DQBF it is a relaxation: true if the DQBF is.
	qdimacs.Formula
	// Depends is nil for a QBF. For a DQBF it has the existentials that depend on only some of the universals before
	// them, each with those. An existential that depends on nothing is in the first block instead.
	Depends map[qdimacs.Var][]qdimacs.Var
	// Gates has each gate after those that it reads. Output is zero if the problem is not a circuit.
	Gates  []qcir.Gate
	Output qdimacs.Lit
	// Names has the variables whose name is not their number, and Ports the names that a certificate uses instead.
	Names, Ports map[qdimacs.Var]string
}

// IsCircuit reports whether the problem has gates or names, which QDIMACS cannot hold.
func (p *Problem) IsCircuit() bool { return p.Output != 0 }

// IsDQBF reports whether the problem was given with dependency sets.
func (p *Problem) IsDQBF() bool { return p.Depends != nil }

// Header returns the two counts that answers repeat. Those of a circuit are its largest variable and its gates.
func (p *Problem) Header() qdimacs.Answer {
	if p.IsCircuit() {
		return qdimacs.Answer{Variables: (&qcir.Circuit{Prefix: p.Prefix, Gates: p.Gates}).MaxVar(), Clauses: len(p.Gates) + p.Matrix.Len()}
	}
	return qdimacs.Answer{Variables: p.MaxVar(), Clauses: p.Matrix.Len()}
}

// Size returns about how many numbers it takes to write the problem as clauses.
func (p *Problem) Size() int {
	size := p.Matrix.Literals() + p.Matrix.Len()
	for _, g := range p.Gates {
		size += 4*len(g.Inputs) + 2
	}
	return size
}

// Outer returns the block that answers speak of: the outermost, or an empty existential one. The universals of a
// DQBF make no move of their own, so its block is that of the existentials that depend on nothing.
func (p *Problem) Outer() qdimacs.Block {
	if blocks := p.Blocks(); len(blocks) > 0 && (!p.IsDQBF() || blocks[0].Quantifier == qdimacs.Exists) {
		return blocks[0]
	}
	return qdimacs.Block{Quantifier: qdimacs.Exists}
}

// Name returns the name of a variable.
func (p *Problem) Name(v qdimacs.Var) string { return Spell(qdimacs.Lit(v), p.Names) }

// AllNames returns the names of the variables and the gates that are not called by their numbers.
func (p *Problem) AllNames() map[qdimacs.Var]string {
	names := maps.Collect(maps.All(p.Names))
	for _, g := range p.Gates {
		if g.Name != "" {
			names[g.Output] = g.Name
		}
	}
	return names
}

// Extended returns the problem as a circuit with further gates. build adds them, and returns the new output.
func (p *Problem) Extended(build func(gate GateMaker, fresh *Fresh, output qdimacs.Lit) qdimacs.Lit) *Problem {
	q := *p.AsGates()
	fresh := q.Numbers()
	q.Gates = slices.Clip(q.Gates)
	q.Output = build(func(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit {
		q.Gates = append(q.Gates, qcir.Gate{Output: fresh.Next(), Kind: kind, Inputs: slices.Clone(inputs)})
		return qdimacs.Lit(q.Gates[len(q.Gates)-1].Output)
	}, &fresh, q.Output)
	return &q
}

// WithPrefix returns the same matrix under another prefix. An existential keeps those of its dependencies that
// are still universal and outer to it.
func (p *Problem) WithPrefix(prefix []qdimacs.Block) *Problem {
	q := *p
	q.Prefix = prefix
	if !p.IsDQBF() {
		return &q
	}
	outer := map[qdimacs.Var]bool{}
	unseen := func(u qdimacs.Var) bool { return !outer[u] }
	q.Prefix = []qdimacs.Block{{Quantifier: qdimacs.Exists}}
	q.Depends = make(map[qdimacs.Var][]qdimacs.Var, len(p.Depends))
	for _, b := range prefix {
		kept := qdimacs.Block{Quantifier: b.Quantifier}
		for _, v := range b.Vars {
			on, explicit := p.Depends[v]
			if slices.ContainsFunc(on, unseen) {
				on = slices.DeleteFunc(slices.Clone(on), unseen)
			}
			switch {
			case b.Quantifier == qdimacs.ForAll:
				outer[v] = true
			case explicit && len(on) == 0:
				q.Prefix[0].Vars = append(q.Prefix[0].Vars, v)
				continue
			case explicit:
				q.Depends[v] = on
			}
			kept.Vars = append(kept.Vars, v)
		}
		q.Prefix = append(q.Prefix, kept)
	}
	return &q
}

// WithClauses returns the problem with other clauses.
func (p *Problem) WithClauses(m qdimacs.Matrix) *Problem {
	q := *p
	q.Variables = p.MaxVar()
	q.Matrix = m
	return &q
}

// Numbers returns the source of the numbers that the problem does not use.
func (p *Problem) Numbers() Fresh {
	var taken []qdimacs.Var
	for _, b := range p.Blocks() {
		taken = append(taken, b.Vars...)
	}
	for _, g := range p.Gates {
		taken = append(append(taken, g.Output), g.Bound...)
	}
	for _, name := range p.Names {
		number, _ := strconv.ParseInt(name, 10, 32) // any other name gives no number of a variable
		taken = append(taken, qdimacs.Var(number))
	}
	return FreshBeside(taken)
}

// AsGates returns the problem as a circuit without clauses: each becomes a gate that the output demands.
func (p *Problem) AsGates() *Problem {
	if p.IsCircuit() && p.Matrix.Len() == 0 {
		return p
	}
	q := *p
	fresh := p.Numbers()
	all := qcir.Gate{Kind: qcir.And}
	q.Formula = qdimacs.Formula{Prefix: p.Blocks()}
	q.Gates = slices.Clip(p.Gates)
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

// Signed returns the literal that gives a variable a value.
func Signed(v qdimacs.Var, value bool) qdimacs.Lit {
	if value {
		return qdimacs.Lit(v)
	}
	return -qdimacs.Lit(v)
}

// Spell returns a literal by its name, or by its number if it has none.
func Spell(l qdimacs.Lit, names map[qdimacs.Var]string) string {
	name := cmp.Or(names[l.Var()], strconv.Itoa(int(l.Var())))
	if l < 0 {
		return "-" + name
	}
	return name
}
