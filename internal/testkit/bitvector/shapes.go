package bitvector

// This file generates formulas in the shapes that qprep's simplification rules for quantifiers look
// for. A uniformly random formula almost never has such a shape. Each shape also comes in variants
// to which the rule must not be applied.

func constant(value int) *Expression { return &Expression{Name: "constant", Value: value} }

// newest returns the variable that the innermost quantifier or let expression binds.
func (g Generator) newest() *Expression { return &Expression{Name: "variable", Value: g.Variables - 1} }

// Shaped returns a random formula of about the given depth. The bodies of its quantifiers have
// shapes that qprep's simplification rules look for, such as a variable between two bounds.
func (g Generator) Shaped(depth int) *Expression {
	if depth <= 0 || g.Variables >= g.MaxVariables {
		return g.Formula(0)
	}
	switch g.IntN(6) {
	case 0:
		return operation(g.pick("and", "or", "xor"), g.Shaped(depth-1), g.Shaped(depth-1))
	case 1:
		return g.shared(depth)
	}
	g.Variables++
	shapes := []func() *Expression{g.invertible, g.invertible, g.bounded, g.polynomialInequality}
	body := shapes[g.IntN(len(shapes))]()
	if g.IntN(2) == 0 {
		body = operation(g.pick("and", "and", "and", "or", "xor"), body, g.Shaped(depth-1))
	}
	if g.IntN(2) == 0 {
		body = operation("not", body)
	}
	return operation(g.pick("exists", "forall"), body)
}

// shared returns a let expression that binds a variable to a term with a quantifier. The body of
// the let can then use this one quantifier in several scopes and under both polarities.
func (g Generator) shared(depth int) *Expression {
	value := operation("ite", g.Shaped(depth-1), constant(1), constant(0))
	g.Variables++
	use := operation(g.pick("=", "distinct"), g.newest(), constant(1))
	return operation("let", value, operation(g.pick("and", "or", "xor"), use, g.Shaped(depth)))
}

// outerWord returns a random bit-vector term. The term usually does not contain the variable of the
// innermost quantifier.
func (g Generator) outerWord() *Expression {
	if g.IntN(8) > 0 {
		g.Variables--
	}
	g.MaxVariables = 0
	return g.Word(g.IntN(2))
}

// invertible returns a random comparison. One side applies one or two operations to the variable of
// the innermost quantifier, and the other side is a random term.
func (g Generator) invertible() *Expression {
	side := g.newest()
	for range 1 + g.IntN(2) {
		name := g.pick("bvand", "bvor", "bvmul", "bvadd", "bvxor", "bvshl", "bvlshr", "bvashr",
			"bvudiv", "bvurem", "ite")
		switch {
		case name == "ite":
			side = operation(name, operation("bvult", side, g.outerWord()), g.outerWord(), g.outerWord())
		case g.IntN(3) == 0:
			side = operation(name, g.outerWord(), side)
		default:
			side = operation(name, side, g.outerWord())
		}
	}
	return operation(g.pick("=", "=", "=", "bvult", "bvsge"), side, g.outerWord())
}

// bounded returns a formula that puts the variable of the innermost quantifier between two bounds.
// The bounds often leave exactly one value.
func (g Generator) bounded() *Expression {
	low := g.outerWord()
	high := operation("bvadd", low, constant(g.IntN(3)%(1<<g.Width)))
	order := g.pick("bvu", "bvs")
	above := operation(order+g.pick("le", "lt"), low, g.newest())
	below := operation(order+g.pick("le", "lt"), g.newest(), high)
	return operation("and", above, below)
}

func (g Generator) polynomialInequality() *Expression {
	return operation("distinct", g.Polynomial(3), g.Polynomial(2))
}

// Polynomial returns nested sums and products of the given depth. It needs two variables in scope.
func (g Generator) Polynomial(depth int) *Expression {
	switch choice := g.IntN(8); {
	case choice == 0:
		return g.outerWord()
	case depth == 0:
		return g.Word(0)
	case choice == 1:
		return operation("bvnot", g.Polynomial(depth-1))
	}
	return operation(g.pick("bvadd", "bvsub", "bvmul"), g.Polynomial(depth-1), g.Polynomial(depth-1))
}
