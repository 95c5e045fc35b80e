package qcir

// This file reads the "depend" lines of DQCIR.

import (
	"slices"

	"qprep/qdimacs"
)

// dependLine is one "depend" line of a DQCIR file. Its variables are stored as indices into the
// parser's symbol table.
type dependLine struct {
	existential qdimacs.Var
	on          []qdimacs.Lit
	line        int
}

// depend reads the arguments of a "depend" line.
func (p *parser) depend(line int) {
	lits := p.literals(')')
	if len(lits) == 0 {
		p.fail(line, "depend names no variable")
		return
	}
	if vars := p.bind(lits[:1], inPrefix); len(vars) == 1 {
		d := dependLine{existential: vars[0], on: slices.Clone(lits[1:]), line: line}
		p.depends = append(p.depends, d)
	}
}

// bindDependent checks the "depend" lines, and puts their existentials in an innermost block.
func (p *parser) bindDependent() {
	if p.depends == nil {
		return
	}
	c := &p.circuit
	universal := make([]bool, len(p.list))
	for _, b := range c.Prefix {
		for _, v := range b.Vars {
			universal[v] = b.Quantifier == qdimacs.ForAll
		}
	}
	innermost := qdimacs.Block{Quantifier: qdimacs.Exists}
	for _, d := range p.depends {
		for _, l := range d.on {
			if l < 0 || !universal[l] {
				p.fail(d.line, "variable %s depends on %s, which is negated or not universal",
					p.name(d.existential), p.name(l.Var()))
			}
		}
		innermost.Vars = append(innermost.Vars, d.existential)
	}
	if at := slices.IndexFunc(c.Gates, func(g Gate) bool { return len(g.Bound) > 0 }); at >= 0 {
		p.fail(c.Gates[at].Line, "a circuit with depend lines cannot have quantifier gates")
	}
	c.Prefix = append(c.Prefix, innermost)
}

// dependencySets returns the dependency set of each existential that has a "depend" line, for
// Circuit.Depends. assignNumbers must have been called first.
func (p *parser) dependencySets() map[qdimacs.Var][]qdimacs.Var {
	if p.depends == nil {
		return nil
	}
	sets := make(map[qdimacs.Var][]qdimacs.Var, len(p.depends))
	for _, d := range p.depends {
		on := make([]qdimacs.Var, len(d.on))
		for i, l := range d.on {
			on[i] = p.list[l].number
		}
		slices.Sort(on)
		sets[p.list[d.existential].number] = slices.Compact(on)
	}
	return sets
}
