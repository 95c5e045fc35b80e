package qdimacs

// This file reads and checks the quantifier lines: "e", "a" and, in DQDIMACS, "d".

import (
	"slices"
	"strings"

	"qprep/internal/base/flat"
	"qprep/internal/fileio/scan"
)

// atQuantifier reports whether the last token is the letter that starts a quantifier line.
func (p *parser) atQuantifier() bool {
	text := strings.ToLower(p.Text())
	return text == "e" || text == "a" || text == "d" && p.readsDQBF
}

// prefix reads the quantifier lines, and returns the kind of the first token after them.
func (p *parser) prefix() (scan.Kind, error) {
	for {
		kind := p.next()
		if kind != scan.Word || !p.atQuantifier() {
			return kind, nil
		}
		var err error
		switch strings.ToLower(p.Text()) {
		case "e":
			err = p.block(Exists)
		case "a":
			err = p.block(ForAll)
		default:
			err = p.dependencyLine()
		}
		if err != nil {
			return kind, err
		}
	}
}

// block reads a quantifier line after its letter, and adds it to the prefix unless it is empty.
func (p *parser) block(q Quantifier) error {
	line := p.Line()
	var vars []Var
	kind := p.next()
	for ; kind == scan.Number && p.Number > 0; kind = p.next() {
		p.prefixSize++
		if p.prefixSize > p.options.MaxLiterals {
			return p.tooMany("variables in the prefix")
		}
		vars = append(flat.Reserve(vars, 1), Var(p.Number))
		// Take the scanner's fast path for as many of the following numbers as it accepts.
		room := min(cap(vars)-len(vars), p.options.MaxLiterals-p.prefixSize)
		added := len(scan.Variables(p.Scanner, vars[len(vars):][:0:room]))
		vars = vars[:len(vars)+added]
		p.prefixSize += added
	}
	switch {
	case kind == scan.Word && p.atQuantifier():
		return p.Errorf("the quantifier block of line %d lacks its closing 0", line)
	case kind == scan.Word:
		return p.NoNumber()
	case kind == scan.Number && p.Number < 0:
		return p.Errorf("negative number %d in the quantifier block of line %d", p.Number, line)
	}
	if len(vars) > 0 {
		p.formula.Prefix = append(flat.Reserve(p.formula.Prefix, 1), Block{Quantifier: q, Vars: vars})
		p.blockLines = append(p.blockLines, line)
	}
	if kind == scan.End {
		return p.cutOff("file ends inside a quantifier block", ErrCutOff)
	}
	return nil
}

// dependencyLine reads a "d" line after its letter. It stores the line's existential as a block
// of its own, and the remaining numbers as that block's dependency set.
func (p *parser) dependencyLine() error {
	index := len(p.formula.Prefix)
	if err := p.block(Exists); err != nil {
		return err
	}
	if len(p.formula.Prefix) == index {
		return p.Errorf("the d line names no variable")
	}
	b := &p.formula.Prefix[index]
	universals := b.Vars[1:]
	b.Vars = b.Vars[:1:1]
	slices.Sort(universals)
	for len(p.dependencies) < index {
		p.dependencies = append(p.dependencies, nil)
	}
	p.dependencies = append(flat.Reserve(p.dependencies, 1), slices.Compact(universals))
	return nil
}

func (p *parser) isDQBF() bool { return len(p.dependencies) > 0 }

// dependencySet returns the dependency set that a "d" line gave to the block with the given index.
// `explicit` is false if the block came from another kind of line.
func (p *parser) dependencySet(block int, _ Var) (on []Var, explicit bool) {
	if block >= len(p.dependencies) {
		return nil, false
	}
	return p.dependencies[block], p.dependencies[block] != nil
}

// checkPrefix refuses a variable that is in two blocks. A variable that is repeated within one
// block is kept once in a QBF, and refused in a DQBF.
func (p *parser) checkPrefix() error {
	seen := newVarSet(p.formula.MaxVar(), p.prefixSize)
	for i := range p.formula.Prefix {
		b := &p.formula.Prefix[i]
		if at := slices.IndexFunc(b.Vars, seen.has); at >= 0 {
			return errorAt(p.blockLines[i], "variable %d is in two quantifier blocks", b.Vars[at])
		}
		kept := b.Vars[:0]
		for _, v := range b.Vars {
			if !seen.has(v) {
				seen.add(v)
				kept = append(kept, v)
			} else if p.isDQBF() {
				return errorAt(p.blockLines[i], "variable %d is declared twice", v)
			}
		}
		b.Vars = kept
	}
	return nil
}

// checkDependencies refuses a dependency on a variable that is not universal.
func (p *parser) checkDependencies() error {
	if !p.isDQBF() {
		return nil
	}
	universals := p.formula.universals()
	for i, set := range p.dependencies {
		at := slices.IndexFunc(set, universals.lacks)
		if at < 0 {
			continue
		}
		what := "existential"
		if p.formula.bound().lacks(set[at]) {
			what = "not declared"
		}
		dependent := p.formula.Prefix[i].Vars[0]
		return errorAt(p.blockLines[i], "variable %d depends on %d, which is %s", dependent, set[at], what)
	}
	return nil
}
