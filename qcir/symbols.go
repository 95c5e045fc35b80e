package qcir

import (
	"math"
	"slices"
	"strconv"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/fileio/scan"
	"qprep/qdimacs"
)

// symbol is what is known of a name.
type symbol struct {
	// number is zero for a name that is not a number, until finish gives it one.
	number qdimacs.Var
	// text is one past the place of the name among the texts, and zero for a number.
	text int32
	line int32 // where it first stood
	// gate is one past its place among the gates, and quantifier counts up to the last
	// that bound it; each is zero if there is none.
	gate, quantifier int32
	inPrefix         bool
}

// symbols gives the names indices, from 1.
type symbols struct {
	list []symbol
	// byNumber has the numbers that are small for how many names there are.
	byNumber    []qdimacs.Var
	byName      map[string]qdimacs.Var
	texts       []string
	quantifiers int32
}

// numberOf returns the positive number that a name spells in the usual way, or zero.
func numberOf(name []byte) qdimacs.Var {
	var n int64
	for _, c := range name {
		n = 10*n + int64(c-'0')
		if c-'0' > 9 || n == 0 || n > math.MaxInt32 {
			return 0
		}
	}
	return qdimacs.Var(n)
}

func (s *symbols) intern(name []byte, line int) qdimacs.Var {
	number := numberOf(name)
	if int(number) < len(s.byNumber) && s.byNumber[number] != 0 {
		return s.byNumber[number]
	}
	index, known := s.byName[string(name)]
	if known {
		return index
	}
	index = qdimacs.Var(len(s.list))
	s.list = append(flat.Reserve(s.list, 1), symbol{number: number, line: int32(line)})
	if number != 0 && int(number) < 8*len(s.list)+1024 {
		s.byNumber = logic.Extend(s.byNumber, int(number)+1)
		s.byNumber[number] = index
	} else {
		text := string(name)
		s.byName[text] = index
		if number == 0 {
			s.texts = append(s.texts, text)
			s.list[index].text = int32(len(s.texts))
		}
	}
	return index
}

func (s *symbols) name(index qdimacs.Var) string {
	if text := s.list[index].text; text != 0 {
		return s.texts[text-1]
	}
	return strconv.Itoa(int(s.list[index].number))
}

// number gives the other names the smallest unused numbers, the variables first. It
// returns the variables' names.
func (s *symbols) number() map[qdimacs.Var]string {
	taken := make([]bool, len(s.list))
	next := 1
	for _, symbol := range s.list {
		if int(symbol.number) < len(taken) {
			taken[symbol.number] = true
		}
	}
	for _, gates := range [...]bool{false, true} {
		for i := 1; i < len(s.list); i++ {
			if symbol := &s.list[i]; symbol.number == 0 && (symbol.gate != 0) == gates {
				next += slices.Index(taken[next:], false)
				symbol.number = qdimacs.Var(next)
				taken[next] = true
			}
		}
	}
	names := map[qdimacs.Var]string{}
	for _, symbol := range s.list {
		if symbol.gate == 0 && symbol.text != 0 {
			names[symbol.number] = s.texts[symbol.text-1]
		}
	}
	return names
}

// finish gives every name a meaning, and returns the circuit with its gates in
// order and its numbers.
func (p *parser) finish() *Circuit {
	c := &p.circuit
	if c.Output == 0 {
		p.fail(p.tokenLine, "the circuit has no output")
	}
	if s := p.list[c.Output.Var()]; s.gate == 0 && s.quantifier == 0 && p.err == nil {
		p.cutOff(int(s.line), "nothing binds or defines the output "+p.name(c.Output.Var()))
	}
	if p.err != nil || !p.sortGates() {
		return nil
	}
	p.bindDependent()
	p.bindFree()
	c.Names = p.number()
	c.Prefix = slices.DeleteFunc(c.Prefix, func(b qdimacs.Block) bool { return len(b.Vars) == 0 })
	for _, b := range c.Prefix {
		renumber(p.list, b.Vars)
	}
	for i := range c.Gates {
		g := &c.Gates[i]
		if text := p.list[g.Output].text; text != 0 {
			g.Name = p.texts[text-1]
		}
		g.Output = p.list[g.Output].number
		renumber(p.list, g.Inputs)
		renumber(p.list, g.Bound)
	}
	output := []qdimacs.Lit{c.Output}
	renumber(p.list, output)
	return &Circuit{Prefix: c.Prefix, Depends: p.dependencySets(), Gates: c.Gates, Output: output[0], Names: c.Names, Symbols: p.commentNames()}
}

// commentNames returns the symbol table of the comments by the variables' numbers.
func (p *parser) commentNames() map[qdimacs.Var]string {
	if len(p.symbolTable) == 0 {
		return nil
	}
	names := map[qdimacs.Var]string{}
	for i, s := range p.list {
		if name, named := p.symbolTable[p.name(qdimacs.Var(i))]; named && s.gate == 0 {
			names[s.number] = name
		}
	}
	return names
}

// bindFree puts the free variables in front of the prefix: the declared ones and, with a
// warning, those that are read where nothing binds or defines them.
func (p *parser) bindFree() {
	c := &p.circuit
	c.Prefix = slices.Insert(c.Prefix, 0, qdimacs.Block{Quantifier: qdimacs.Exists, Vars: p.free})
	implicit := c.Unbound()
	for i := 1; i < len(p.list); i++ {
		if s := p.list[i]; s.gate == 0 && s.quantifier == 0 {
			implicit = append(implicit, qdimacs.Var(i))
		}
	}
	if len(implicit) == 0 {
		return
	}
	slices.Sort(implicit)
	// Where gates follow their readers, the last lines of the file define the names that a cut leaves unbound.
	if undefined := slices.IndexFunc(implicit, func(v qdimacs.Var) bool { return p.list[v].quantifier == 0 }); p.topDown && undefined >= 0 {
		p.cutOff(int(p.list[implicit[undefined]].line), "nothing binds or defines "+p.name(implicit[undefined])+", and other gates are defined after their use")
	}
	c.Prefix[0].Vars = append(c.Prefix[0].Vars, implicit...)
	p.warn(int(p.list[implicit[0]].line), "nothing binds or defines %s; free variables are existential and outermost", scan.Some(implicit, p.name))
}

func renumber[N ~int32](list []symbol, indices []N) {
	for i, index := range indices {
		indices[i] = N(list[max(index, -index)].number)
		if index < 0 {
			indices[i] = -indices[i]
		}
	}
}

// sortGates puts each gate after its inputs, and reports whether there is no cycle.
func (p *parser) sortGates() bool {
	const unseen, done = 0, -1
	gates := p.circuit.Gates
	// states has, for a gate on the path, one past the input to look at next.
	states := make([]int32, len(gates))
	order := make([]int32, 0, len(gates))
	var path []int32
	for root := range int32(len(gates)) {
		if states[root] == unseen {
			states[root] = 1
			path = append(path, root)
		}
		for len(path) > 0 {
			at := path[len(path)-1]
			if int(states[at]) > len(gates[at].Inputs) {
				states[at] = done
				order = append(order, at)
				path = path[:len(path)-1]
				continue
			}
			input := p.list[gates[at].Inputs[states[at]-1].Var()].gate - 1
			states[at]++
			switch {
			case input < 0 || states[input] == done:
			case states[input] == unseen:
				states[input] = 1
				path = append(path, input)
			default:
				p.fail(gates[input].Line, "gate %s is on a cycle: it depends on itself", p.name(gates[input].Output))
				return false
			}
		}
	}
	p.topDown = !slices.IsSorted(order)
	if p.topDown {
		p.circuit.Gates = make([]Gate, len(gates))
		for i, at := range order {
			p.circuit.Gates[i] = gates[at]
		}
	}
	return true
}
