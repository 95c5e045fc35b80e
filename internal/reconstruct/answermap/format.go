package answermap

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/emit"
	"qprep/internal/fileio/scan"
	"qprep/qdimacs"
)

// The format is described in docs/formats.md.
const (
	magic = "qprep-map"
	// A map of version 1 has no names.
	version = 2
)

// Write writes the map.
func (m *Map) Write(w io.Writer) error {
	out := emit.New(w)
	out.Text(fmt.Sprintf("%s %d\ninput %d %d\noutput %d %d\nstatus %v\nblock %c ", magic, version,
		m.Input.Variables, m.Input.Clauses, m.Output.Variables, m.Output.Clauses, m.Truth, m.Block.Quantifier))
	emit.Line(out, m.Block.Vars)
	for _, v := range m.Block.Vars {
		out.Text("name " + cmp.Or(m.Names[v], strconv.Itoa(int(v))) + "\n")
	}
	out.Text("inner ")
	emit.Line(out, m.Inner)
	out.Text(fmt.Sprintf("slots %d\n", len(m.Sources)))
	for _, source := range m.Sources {
		out.Number(int64(source), '\n')
	}
	out.Text(fmt.Sprintf("rules %d\n", m.Rules.Len()))
	number := func(l logic.Lit) int64 { return (int64(l.Var()) + 1) * int64(logic.ValueOf(!l.Negative())) }
	for i := range m.Rules.Len() {
		pivot, guard := m.Rules.Rule(i)
		clauses := slices.Collect(guard.Clauses())
		out.Number(number(pivot), ' ')
		out.Number(int64(len(clauses)), '\n')
		for _, clause := range clauses {
			for _, l := range clause {
				out.Number(number(l), ' ')
			}
			out.Text("0\n")
		}
	}
	out.Text("end\n")
	return out.Flush()
}

// Read reads a map. Faults in it are of type *qdimacs.Error.
func Read(r io.Reader) (*Map, error) {
	p := &parser{Scanner: scan.New[qdimacs.Error](r)}
	m := &Map{}
	if p.Next() != scan.Word || p.Text() != magic {
		return nil, p.Errorf("this is not a map written by qprep --map")
	}
	v := p.count()
	if p.err == nil && (v < 1 || v > version) {
		return nil, p.Errorf("the map has format version %d, and this qprep reads up to version %d; upgrade qprep", v, version)
	}
	m.Input, m.Output = p.header("input"), p.header("output")
	p.word("status")
	if m.Truth.UnmarshalText([]byte(p.word("true", "false", "unknown"))) != nil {
		return nil, p.err
	}
	p.word("block")
	m.Block.Quantifier = qdimacs.Exists
	if p.word("e", "a") == "a" {
		m.Block.Quantifier = qdimacs.ForAll
	}
	m.Block.Vars = p.variables()
	if v > 1 {
		m.Names = p.names(m.Block.Vars)
	}
	p.word("inner")
	m.Inner = p.variables()
	slices.Sort(m.Inner)
	p.word("slots")
	for n := p.count(); len(m.Sources) < n && p.err == nil; {
		m.Sources = append(m.Sources, qdimacs.Var(p.count()))
	}
	if len(m.Sources) < len(m.Block.Vars) {
		p.fail("fewer slots than variables in the block")
	}
	p.rules(m)
	p.word("end")
	if p.err == nil && p.Next() != scan.End {
		p.fail("text after the end")
	}
	if p.err != nil {
		return nil, p.err
	}
	return m, p.Err()
}

// parser keeps its first error, and reads nothing after it.
type parser struct {
	*scan.Scanner
	err error
}

func (p *parser) fail(what string) {
	if p.err == nil {
		p.err = p.Errorf("the map is damaged or cut off: %s", what)
	}
}

func (p *parser) expect(kind scan.Kind) bool {
	if p.err != nil {
		return false
	}
	switch p.Next() {
	case kind:
	case scan.End:
		p.fail("it ends too early")
	default:
		p.fail(fmt.Sprintf("unexpected %q", p.Text()))
	}
	return p.err == nil
}

func (p *parser) word(allowed ...string) string {
	if !p.expect(scan.Word) {
		return ""
	}
	if !slices.Contains(allowed, p.Text()) {
		p.fail(fmt.Sprintf("unexpected %q", p.Text()))
	}
	return p.Text()
}

func (p *parser) number() int {
	if !p.expect(scan.Number) {
		return 0
	}
	return int(p.Number)
}

func (p *parser) count() int {
	n := p.number()
	if n < 0 {
		p.fail(fmt.Sprintf("unexpected %d", n))
	}
	return max(n, 0)
}

func (p *parser) header(name string) Header {
	p.word(name)
	return Header{qdimacs.Var(p.count()), p.count()}
}

func (p *parser) variables() []qdimacs.Var {
	var vars []qdimacs.Var
	for v := p.count(); v != 0; v = p.count() {
		vars = append(vars, qdimacs.Var(v))
	}
	return vars
}

func (p *parser) names(vars []qdimacs.Var) map[qdimacs.Var]string {
	names := map[qdimacs.Var]string{}
	for _, v := range vars {
		if p.word("name") == "" {
			break
		}
		names[v] = p.LongWord()
		if names[v] == "" || strings.ContainsFunc(names[v], unicode.IsControl) {
			p.fail("a name is missing or not plain text")
		}
	}
	return names
}

func (p *parser) rules(m *Map) {
	literal := func(n int) logic.Lit {
		if slot := max(n, -n); slot == 0 || slot > len(m.Sources) {
			p.fail(fmt.Sprintf("there is no slot %d", slot))
		}
		return logic.Var(max(n, -n) - 1).Pos().NotIf(n < 0)
	}
	p.word("rules")
	var clause []logic.Lit
	for rules := p.count(); rules > 0 && p.err == nil; rules-- {
		m.Rules.Push(literal(p.number()))
		for clauses := p.count(); clauses > 0 && p.err == nil; clauses-- {
			clause = clause[:0]
			for n := p.number(); n != 0; n = p.number() {
				clause = append(clause, literal(n))
			}
			m.Rules.Require(clause...)
		}
	}
}
