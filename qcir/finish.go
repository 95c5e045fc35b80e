package qcir

// This file finishes a circuit after its last statement was parsed. It sorts the gates, checks that
// every name is declared, and gives the variables and gates their final numbers.

import (
	"slices"

	"qprep/internal/fileio/scan"
	"qprep/qdimacs"
)

// finish returns the circuit that was read, or the first error.
func (p *parser) finish() (*Circuit, error) {
	if p.circuit.Output == 0 {
		p.fail(p.tokenLine, "the circuit has no output")
	}
	if p.err != nil {
		return nil, p.err
	}
	reordered := p.sortGates()
	if p.err != nil {
		return nil, p.err
	}
	p.bindDependent()
	p.bindFree(reordered)
	if p.err != nil {
		return nil, p.err
	}
	return p.numberedCircuit(), nil
}

// sortGates orders the gates so that each gate comes after its inputs, and records an error if they
// form a cycle. It reports whether any gate had to move. The depth-first search uses an explicit
// stack, so it handles circuits of any depth.
func (p *parser) sortGates() (reordered bool) {
	const (
		unseen   = 0
		finished = -1
	)
	gates := p.circuit.Gates
	// state holds the depth-first search's state of each gate. An entry is `unseen`, `finished`, or
	// else 1 plus the index of the gate's next input to visit.
	state := make([]int32, len(gates))
	order := make([]int32, 0, len(gates))
	var path []int32
	for root := range int32(len(gates)) {
		if state[root] == unseen {
			state[root] = 1
			path = append(path, root)
		}
		for len(path) > 0 {
			at := path[len(path)-1]
			if int(state[at]) > len(gates[at].Inputs) {
				state[at] = finished
				order = append(order, at)
				path = path[:len(path)-1]
				continue
			}
			input := p.list[gates[at].Inputs[state[at]-1].Var()]
			state[at]++
			child := input.gate - 1
			switch {
			case !input.isGate() || state[child] == finished:
			case state[child] == unseen:
				state[child] = 1
				path = append(path, child)
			default:
				g := gates[child]
				p.fail(g.Line, "gate %s is on a cycle: it depends on itself", p.name(g.Output))
				return false
			}
		}
	}
	if slices.IsSorted(order) {
		return false
	}
	p.circuit.Gates = make([]Gate, len(gates))
	for i, at := range order {
		p.circuit.Gates[i] = gates[at]
	}
	return true
}

// bindFree puts the free variables in a first, existential block. A name that no quantifier binds
// and no gate defines is an error, unless the options accept such a name as a further free
// variable. `reordered` is true if the file defines some gate after its use.
func (p *parser) bindFree(reordered bool) {
	c := &p.circuit
	c.Prefix = slices.Insert(c.Prefix, 0, qdimacs.Block{Quantifier: qdimacs.Exists, Vars: p.free})
	undeclared := c.Unbound()
	for i := 1; i < len(p.list); i++ {
		if p.list[i].isUndeclared() {
			undeclared = append(undeclared, qdimacs.Var(i))
		}
	}
	if len(undeclared) == 0 {
		return
	}
	slices.Sort(undeclared)
	first := undeclared[0]
	if !p.options.Accepts(ErrUndeclared) {
		p.failUndeclared(first)
		return
	}
	p.checkForMissingGates(undeclared, reordered)
	c.Prefix[0].Vars = append(c.Prefix[0].Vars, undeclared...)
	p.warn(int(p.list[first].line), "%v %s; free variables are existential and outermost",
		ErrUndeclared, scan.Some(undeclared, p.name))
}

func (p *parser) failUndeclared(v qdimacs.Var) {
	hint := "it may be a typo, or the file may be cut off"
	if p.list[v].isQuantified() {
		hint = "it is read outside the quantifier gates that bind it"
	}
	name := p.name(v)
	p.fail(int(p.list[v].line), "%w %s: %s; free(%s) makes it a free variable",
		ErrUndeclared, name, hint, name)
}

// checkForMissingGates reports the file as cut off if an undeclared name is probably a gate whose
// definition was lost with the end of the file. That is likely if the undeclared name is the
// circuit's output. It is also likely if the file defines other gates after their use, which is
// what `reordered` says.
func (p *parser) checkForMissingGates(undeclared []qdimacs.Var, reordered bool) {
	output := p.circuit.Output.Var()
	if p.list[output].isUndeclared() {
		p.cutOff(int(p.list[output].line), "nothing binds or defines the output "+p.name(output))
	}
	at := slices.IndexFunc(undeclared, func(v qdimacs.Var) bool { return p.list[v].isUndeclared() })
	if reordered && at >= 0 {
		v := undeclared[at]
		p.cutOff(int(p.list[v].line),
			"nothing binds or defines "+p.name(v)+", and other gates are defined after their use")
	}
}

// numberedCircuit returns the finished circuit. During parsing, variables and gates are identified
// by their indices in the symbol table, and numberedCircuit replaces these indices by the final
// numbers.
func (p *parser) numberedCircuit() *Circuit {
	p.assignNumbers()
	c := p.circuit
	c.FirstIsFree = len(c.Prefix[0].Vars) > 0
	c.Prefix = slices.DeleteFunc(c.Prefix, func(b qdimacs.Block) bool { return len(b.Vars) == 0 })
	for _, b := range c.Prefix {
		renumber(&p.symbols, b.Vars)
	}
	for i := range c.Gates {
		g := &c.Gates[i]
		if p.list[g.Output].text != 0 {
			g.Name = p.name(g.Output)
		}
		g.Output = renumbered(&p.symbols, g.Output)
		renumber(&p.symbols, g.Inputs)
		renumber(&p.symbols, g.Bound)
	}
	c.Output = renumbered(&p.symbols, c.Output)
	c.Depends = p.dependencySets()
	c.Names = p.variableNames()
	c.Symbols = p.commentNames()
	return &c
}

// commentNames returns the variable names that a symbol table in the file's comments gives. The
// keys are the variables' numbers.
func (p *parser) commentNames() map[qdimacs.Var]string {
	if len(p.symbolTable) == 0 {
		return nil
	}
	names := map[qdimacs.Var]string{}
	for i, s := range p.list {
		if name, named := p.symbolTable[p.name(qdimacs.Var(i))]; named && !s.isGate() {
			names[s.number] = name
		}
	}
	return names
}
