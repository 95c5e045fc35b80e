package bitvector

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Expression is a Boolean formula or a bit-vector term. It is a plain tree, so that tests can
// evaluate it without using qprep's own representation of terms.
type Expression struct {
	// Name is an operator, "exists", "forall", "let", "variable", "constant" or "splice".
	// A let binds one new variable to its first operand, and its second operand is a formula.
	Name string
	// Value is the value of a constant, or the index of a variable. A splice consists of the low
	// bits of its first operand followed by the high bits of its second operand, and its Value is
	// the number of bits that come from the second operand.
	Value    int
	Operands []*Expression
}

// Text returns the expression in SMT-LIB. The variables are named v0, v1 and so on. `free` is the
// number of free variables.
func (e *Expression) Text(width, free int) string {
	switch e.Name {
	case "constant":
		return fmt.Sprintf("(_ bv%d %d)", e.Value, width)
	case "variable":
		return fmt.Sprint("v", e.Value)
	case "exists", "forall":
		body := e.Operands[0].Text(width, free+1)
		return fmt.Sprintf("(%s ((v%d (_ BitVec %d))) %s)", e.Name, free, width, body)
	case "let":
		value := e.Operands[0].Text(width, free)
		return fmt.Sprintf("(let ((v%d %s)) %s)", free, value, e.Operands[1].Text(width, free+1))
	}
	var texts []string
	for _, operand := range e.Operands {
		texts = append(texts, operand.Text(width, free))
	}
	operands := strings.Join(texts, " ")
	if e.Name == "splice" {
		return fmt.Sprintf("((_ extract %d %d) (concat %s))", 2*width-e.Value-1, width-e.Value, operands)
	}
	return "(" + e.Name + " " + operands + ")"
}

// Evaluate returns the value of a bit-vector term, or 0 or 1 for a formula. `values` holds the
// values of the free variables. A quantifier is evaluated by trying every value of its variable.
func (e *Expression) Evaluate(width int, values []int) int {
	mask := 1<<width - 1
	operand := func(i int) int { return e.Operands[i].Evaluate(width, values) }
	switch e.Name {
	case "constant":
		return e.Value
	case "variable":
		return values[e.Value]
	case "exists", "forall":
		decisive := Number(e.Name == "exists")
		for value := range 1 << width {
			if e.Operands[0].Evaluate(width, append(slices.Clip(values), value)) == decisive {
				return decisive
			}
		}
		return 1 - decisive
	case "let":
		return e.Operands[1].Evaluate(width, append(slices.Clip(values), operand(0)))
	case "not":
		return 1 - operand(0)
	case "and":
		return operand(0) & operand(1)
	case "or":
		return operand(0) | operand(1)
	case "xor":
		return operand(0) ^ operand(1)
	case "ite":
		return operand(2 - operand(0))
	case "splice":
		low := 1<<e.Value - 1
		return (operand(0)<<e.Value | operand(1)>>(width-e.Value)&low) & mask
	}
	return Apply(e.Name, operand(0), operand(len(e.Operands)-1), width) & mask
}

// Generator draws expressions.
type Generator struct {
	*rand.Rand
	// Width is the width of every word.
	Width int
	// Variables is the number of variables in scope. Each enclosing quantifier adds one variable,
	// and MaxVariables is the limit on their number.
	Variables, MaxVariables int
}

func (g Generator) pick(names ...string) string { return names[g.IntN(len(names))] }

func operation(name string, operands ...*Expression) *Expression {
	return &Expression{Name: name, Operands: operands}
}

// Word returns a random word of about the given depth.
func (g Generator) Word(depth int) *Expression {
	switch choice := g.IntN(16); {
	case choice == 0 || choice == 1 && depth <= 0:
		return constant(g.IntN(1 << g.Width))
	case depth <= 0 || choice < 5:
		return &Expression{Name: "variable", Value: max(g.IntN(g.Variables), g.IntN(g.Variables))}
	case choice == 5:
		return operation(g.pick("bvnot", "bvneg"), g.Word(depth-1))
	case choice == 6:
		return operation("ite", g.Formula(depth-1), g.Word(depth-1), g.Word(depth-1))
	case choice == 7:
		splice := operation("splice", g.Word(depth-1), g.Word(depth-1))
		splice.Value = g.IntN(g.Width)
		return splice
	case choice < 13:
		return operation(g.pick("bvadd", "bvsub", "bvmul", "bvxor"), g.Word(depth-1), g.Word(depth-1))
	}
	name := g.pick("bvand", "bvor", "bvudiv", "bvurem", "bvshl", "bvlshr", "bvashr", "bvsmod", "bvsdiv")
	return operation(name, g.Word(depth-1), g.Word(depth-1))
}

// Formula returns a random formula of about the given depth.
func (g Generator) Formula(depth int) *Expression {
	switch choice := g.IntN(12); {
	case depth <= 0 || choice == 0:
		name := g.pick("=", "=", "=", "distinct", "distinct", "bvult", "bvule", "bvslt", "bvsge")
		return operation(name, g.Word(g.IntN(3)), g.Word(g.IntN(2)))
	case choice < 6 && g.Variables < g.MaxVariables:
		g.Variables++
		return operation(g.pick("exists", "forall"), g.Formula(depth-1))
	case choice == 6:
		return operation("not", g.Formula(depth-1))
	}
	name := g.pick("and", "and", "and", "or", "or", "or", "xor")
	return operation(name, g.Formula(depth-1), g.Formula(g.IntN(depth)))
}

// Script is a random SMT-LIB script with one check-sat command. It is small enough to be decided by
// enumeration.
type Script struct {
	// Width is the width of every word, and Constants the number of declared words v0, v1 and so on.
	Width, Constants int
	Assertions       []*Expression
}

// NewScript returns a random script. The same seed gives the same script.
func NewScript(seed uint64) *Script {
	random := rand.New(rand.NewPCG(seed, 0))
	s := &Script{Width: 1 + random.IntN(3), Constants: 1 + random.IntN(2)}
	g := Generator{Rand: random, Width: s.Width, Variables: s.Constants}
	g.MaxVariables = s.Constants + 4 - s.Width/2 - s.Width/3
	for range 1 + random.IntN(3) {
		if random.IntN(3) == 0 {
			s.Assertions = append(s.Assertions, g.Shaped(1+random.IntN(3)))
		} else {
			s.Assertions = append(s.Assertions, g.Formula(1+random.IntN(4)))
		}
	}
	return s
}

// String returns the script's text. The assertions are named a0, a1 and so on.
func (s *Script) String() string {
	var text strings.Builder
	for i := range s.Constants {
		fmt.Fprintf(&text, "(declare-const v%d (_ BitVec %d))\n", i, s.Width)
	}
	for i, assertion := range s.Assertions {
		fmt.Fprintf(&text, "(assert (! %s :named a%d))\n", assertion.Text(s.Width, s.Constants), i)
	}
	return text.String() + "(check-sat)\n"
}

// Bits returns the number of bits in the declared constants.
func (s *Script) Bits() int { return s.Width * s.Constants }

// Holds reports whether all assertions hold under a model. `model` packs the values of all
// constants into one integer: its lowest Width bits are v0, the next Width bits are v1, and so on.
func (s *Script) Holds(model int) bool {
	values := make([]int, s.Constants)
	for i := range values {
		values[i] = model >> (i * s.Width) & (1<<s.Width - 1)
	}
	fails := func(assertion *Expression) bool { return assertion.Evaluate(s.Width, values) == 0 }
	return !slices.ContainsFunc(s.Assertions, fails)
}

// Models returns all models of the script in ascending order, each packed into an integer as Holds
// expects.
func (s *Script) Models() []int {
	var models []int
	for model := range 1 << s.Bits() {
		if s.Holds(model) {
			models = append(models, model)
		}
	}
	return models
}
