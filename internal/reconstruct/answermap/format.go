package answermap

import (
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/emit"
	"qprep/internal/fileio/scan"
	"qprep/internal/problem"
	"qprep/internal/word/smtlib"
	"qprep/qdimacs"
)

// These constants make up the first line of a map file. The file format is described in
// docs/formats.md.
const (
	magic = "qprep-map"
	// version is the latest version of the map format. It extends plainVersion by the constants
	// that an SMT-LIB script declares.
	version = 3
	// plainVersion is the format version that is written unless the input is an SMT-LIB script. It
	// differs from version 1 by having "name" lines, which give the variables' names.
	plainVersion = 2
)

// Write writes the map as text. It uses format version 3 if the input is an SMT-LIB script, and
// otherwise version 2.
func (m *Map) Write(w io.Writer) error {
	out := emit.New(w)
	if m.Script == nil {
		out.Text(fmt.Sprintf("%s %d\n", magic, plainVersion))
	} else {
		out.Text(fmt.Sprintf("%s %d\n", magic, version))
		m.Script.write(out)
	}
	out.Text(fmt.Sprintf("input %d %d\n", m.Input.Variables, m.Input.Clauses))
	out.Text(fmt.Sprintf("output %d %d\n", m.Output.Variables, m.Output.Clauses))
	out.Text(fmt.Sprintf("status %v\n", m.Truth))
	out.Text(fmt.Sprintf("block %c ", m.Block.Quantifier))
	emit.Line(out, m.Block.Vars)
	for _, v := range m.Block.Vars {
		out.Text("name " + problem.Spell(qdimacs.Lit(v), m.Names) + "\n")
	}
	out.Text("inner ")
	emit.Line(out, m.Inner)
	out.Text(fmt.Sprintf("slots %d\n", len(m.Sources)))
	for _, source := range m.Sources {
		out.Number(int64(source), '\n')
	}
	m.writeRules(out)
	out.Text("end\n")
	return out.Flush()
}

func (s *Script) write(out *emit.Writer) {
	out.Text(fmt.Sprintf("constants %d\n", len(s.Constants)))
	for _, c := range s.Constants {
		out.Text(fmt.Sprintf("%d |%s|\n", int(c.Sort), url.PathEscape(c.Name)))
	}
	out.Text("assumed ")
	emit.Line(out, s.Assumed)
}

func (m *Map) writeRules(out *emit.Writer) {
	// The map numbers its variables from 0 in memory, but from 1 in the file.
	writeLiteral := func(l logic.Lit) {
		out.Number(int64(problem.Signed(qdimacs.Var(l.Var()+1), !l.Negative())), ' ')
	}
	out.Text(fmt.Sprintf("rules %d\n", m.Rules.Len()))
	for i := range m.Rules.Len() {
		pivot, guard := m.Rules.Rule(i)
		clauses := slices.Collect(guard.Clauses())
		writeLiteral(pivot)
		out.Number(int64(len(clauses)), '\n')
		for _, clause := range clauses {
			for _, l := range clause {
				writeLiteral(l)
			}
			out.Text("0\n")
		}
	}
}

// Read reads a map in any version of the format. Faults in it are of type *qdimacs.Error.
func Read(r io.Reader) (*Map, error) {
	p := &parser{Scanner: scan.New[qdimacs.Error](r)}
	if p.Next() != scan.Word || p.Text() != magic {
		return nil, p.Errorf("this is not a map written by qprep --map")
	}
	fileVersion := p.count()
	if p.err == nil && (fileVersion < 1 || fileVersion > version) {
		return nil, p.Errorf(
			"the map has format version %d, and this qprep reads up to version %d; upgrade qprep",
			fileVersion, version)
	}
	m := &Map{}
	if fileVersion > plainVersion {
		m.Script = p.script()
	}
	m.Input = p.header("input")
	m.Output = p.header("output")
	m.Truth = p.status()
	m.Block = p.block()
	if fileVersion > 1 {
		m.Names = p.names(m.Block.Vars)
	}
	if m.Script != nil && m.Script.bits() != len(m.Block.Vars)+len(m.Script.Assumed) {
		p.fail("the constants do not have the bits of the block")
	}
	p.word("inner")
	m.Inner = p.variables()
	slices.Sort(m.Inner)
	m.Sources = p.sources()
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

// parser reads a map file. It keeps the first error that it meets, and reads nothing after that
// error.
type parser struct {
	*scan.Scanner
	err error
}

func (p *parser) fail(what string) {
	if p.err == nil {
		p.err = p.Errorf("the map is damaged or cut off: %s", what)
	}
}

// expect reads a token, and reports whether it is of the given kind.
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

// word reads and returns the next word, and records an error if the word is not in `allowed`.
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

// count reads a number that is not negative.
func (p *parser) count() int {
	n := p.number()
	if n < 0 {
		p.fail(fmt.Sprintf("unexpected %d", n))
	}
	return max(n, 0)
}

func (s *Script) bits() int {
	bits := 0
	for _, c := range s.Constants {
		bits += c.Sort.Width()
	}
	return bits
}

func (p *parser) script() *Script {
	s := &Script{}
	p.word("constants")
	for count := p.count(); count > 0 && p.err == nil; count-- {
		sort := smtlib.Sort(p.count())
		name, err := url.PathUnescape(strings.Trim(p.LongWord(), "|"))
		if err != nil || strings.Contains(name, "|") {
			p.fail("the name of a constant is not valid")
		}
		s.Constants = append(s.Constants, smtlib.Constant{Name: name, Sort: sort})
	}
	p.word("assumed")
	for l := p.number(); l != 0; l = p.number() {
		s.Assumed = append(s.Assumed, qdimacs.Lit(l))
	}
	return s
}

func (p *parser) header(name string) Header {
	p.word(name)
	variables := p.count()
	return Header{Variables: qdimacs.Var(variables), Clauses: p.count()}
}

func (p *parser) status() qdimacs.Truth {
	p.word("status")
	switch p.word("true", "false", "unknown") {
	case "true":
		return qdimacs.True
	case "false":
		return qdimacs.False
	}
	return qdimacs.Unknown
}

func (p *parser) block() qdimacs.Block {
	p.word("block")
	quantifier := qdimacs.Exists
	if p.word("e", "a") == "a" {
		quantifier = qdimacs.ForAll
	}
	return qdimacs.Block{Quantifier: quantifier, Vars: p.variables()}
}

func (p *parser) sources() (sources []qdimacs.Var) {
	p.word("slots")
	slots := p.count()
	for len(sources) < slots && p.err == nil {
		sources = append(sources, qdimacs.Var(p.count()))
	}
	return sources
}

// variables reads a list of variables up to its closing 0.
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
		slot := max(n, -n)
		if slot == 0 || slot > len(m.Sources) {
			p.fail(fmt.Sprintf("there is no slot %d", slot))
		}
		return logic.Var(slot - 1).Pos().NotIf(n < 0)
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
