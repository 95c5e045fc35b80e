package qcir

import (
	"slices"

	"qprep/qdimacs"
)

// dependLine is an existential of DQCIR with the universals that it depends on, by the indices of their symbols.
type dependLine struct {
	existential qdimacs.Var
	on          []qdimacs.Lit
	line        int
}

func (p *parser) depend(line int) {
	lits := p.arguments(')')
	if len(lits) == 0 {
		p.fail(line, "depend names no variable")
	} else if vars := p.quantify(lits[:1], true); len(vars) == 1 {
		p.depends = append(p.depends, dependLine{vars[0], slices.Clone(lits[1:]), line})
	}
}

// bindDependent checks the depend lines, and puts their variables in a last block.
func (p *parser) bindDependent() {
	if p.depends == nil {
		return
	}
	c := &p.circuit
	universal := make([]bool, len(p.list))
	last := qdimacs.Block{Quantifier: qdimacs.Exists}
	for _, b := range c.Prefix {
		for _, v := range b.Vars {
			universal[v] = b.Quantifier == qdimacs.ForAll
		}
	}
	for _, d := range p.depends {
		if at := slices.IndexFunc(d.on, func(l qdimacs.Lit) bool { return l < 0 || !universal[l] }); at >= 0 {
			p.fail(d.line, "variable %s depends on %s, which is negated or not universal", p.name(d.existential), p.name(d.on[at].Var()))
		}
		last.Vars = append(last.Vars, d.existential)
	}
	if at := slices.IndexFunc(c.Gates, func(g Gate) bool { return len(g.Bound) > 0 }); at >= 0 {
		p.fail(c.Gates[at].Line, "a circuit with depend lines cannot have quantifier gates")
	}
	c.Prefix = append(c.Prefix, last)
}

// dependencySets returns the sets of the depend lines by number, or nil if there are none.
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
