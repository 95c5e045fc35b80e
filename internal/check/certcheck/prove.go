package certcheck

// This file checks by SAT calls that the certificate's functions are a winning strategy.

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// checkWin proves that the certificate's functions win. It gets from `claims` a list of literals
// that together express winning, and shows that each literal is always true. It proves the
// conjuncts of a literal one by one, because each proved conjunct helps to prove the later
// conjuncts.
func (c *checker) checkWin(ctx context.Context) error {
	g := c.certificate.Graph
	claims := c.claims()
	e := newEncoder(ctx, g, c.certificate.Lemmas)
	e.learn(ctx, c.certificate.Lemmas)
	proved := map[aiger.Lit]bool{}
	for i, claim := range claims {
		parts := newConjuncts(g, claim, proved)
		for j, part := range parts {
			isLast := i == len(claims)-1 && j == len(parts)-1
			switch e.falsify(part, isLast) {
			case logic.False:
			case logic.True:
				return c.beatenBy(e, i)
			default:
				if err := ctx.Err(); err != nil {
					return err
				}
				return errors.New("the SAT call gave no answer, so nothing is verified")
			}
		}
	}
	return nil
}

// claims returns literals that express that the certificate wins. Each must be true for all values
// of the certificate's inputs. The literals are built by substituting the certificate's functions
// into the matrix. For Skolem functions, there is one literal for each clause, or one for the
// output if the problem is a circuit. For Herbrand functions, the only literal is the negation of
// the whole matrix.
func (c *checker) claims() (claims []aiger.Lit) {
	g := c.certificate.Graph
	if c.gates != nil {
		// Only the circuit's output has to be checked. Each gate's variable was replaced by the
		// gate's function, so the clauses that define the gates hold by construction.
		claims = []aiger.Lit{c.gates.output}
	} else {
		for clause := range c.f.Matrix.All() {
			claim := aiger.False
			for _, l := range clause {
				claim = g.Or(claim, c.functions[l.Var()].NotIf(l < 0))
			}
			claims = append(claims, claim)
		}
	}
	if c.truth == qdimacs.True {
		return claims
	}
	matrix := aiger.True
	for _, claim := range claims {
		matrix = g.And(matrix, claim)
	}
	return []aiger.Lit{matrix.Not()}
}

// conjuncts returns literals whose conjunction equals `root`. It finds them by splitting AND gates
// recursively.
func conjuncts(g *aiger.Graph, root aiger.Lit) []aiger.Lit {
	return newConjuncts(g, root, map[aiger.Lit]bool{})
}

// newConjuncts returns the conjuncts of `root` that are not in `seen`. It finds them by splitting
// AND gates recursively, and adds every visited literal to `seen`.
func newConjuncts(g *aiger.Graph, root aiger.Lit, seen map[aiger.Lit]bool) (parts []aiger.Lit) {
	for stack := []aiger.Lit{root}; len(stack) > 0; {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		a, b, isGate := g.Gate(l.Node())
		switch {
		case seen[l] || l == aiger.True:
		case isGate && !l.Negative():
			stack = append(stack, a, b)
		default:
			parts = append(parts, l)
		}
		seen[l] = true
	}
	return parts
}

// require adds clauses that make a literal true.
func (e *encoder) require(l aiger.Lit) {
	var clauses [][]logic.Lit
	for _, part := range conjuncts(e.graph, l) {
		var clause []logic.Lit
		for _, negation := range conjuncts(e.graph, part.Not()) {
			clause = append(clause, e.encode(negation.Not()))
		}
		clauses = append(clauses, clause)
	}
	// The clauses are added only after all their literals are encoded. The reason is that `encode`
	// merges nodes which the SAT solver proves equal (SAT sweeping). A clause that was added
	// earlier would take part in these equivalence proofs.
	for _, clause := range clauses {
		e.solver.Add(clause...)
	}
}

// falsify searches for input values that make `claim` false, and returns the SAT solver's result.
// If isLast is true, the solver will not be used again. The negation of `claim` is then added as
// clauses, which is faster than assuming it.
func (e *encoder) falsify(claim aiger.Lit, isLast bool) logic.Value {
	if isLast {
		e.require(claim.Not())
		return e.solve(nil)
	}
	return e.refuteCube(aiger.Hint{Cube: conjuncts(e.graph, claim.Not())})
}

// Beaten is the error for a certificate whose functions lose against some assignment of the
// opposing player's variables.
type Beaten struct {
	// Play is the counterexample. It has a literal for each variable, in the order of the prefix. A
	// variable for which the certificate has a function has the value of that function.
	Play []qdimacs.Lit
	// Names maps the variables of a circuit to their names.
	Names map[qdimacs.Var]string
	// effect is the part of the error message that says why the functions lose, such as "falsifies
	// clause 3".
	effect string
}

func (b *Beaten) Error() string {
	words := make([]string, len(b.Play))
	for i, l := range b.Play {
		words[i] = problem.Spell(l, b.Names)
	}
	return fmt.Sprintf("the functions do not win: this play %s: %s", b.effect, strings.Join(words, " "))
}

// beatenBy turns the SAT solver's model into an error that shows a counterexample to the
// certificate. If the formula is in CNF and the certificate has Skolem functions, `claim` is the
// index of the clause that the model falsifies.
func (c *checker) beatenBy(e *encoder, claim int) *Beaten {
	beaten := &Beaten{}
	switch {
	case c.gates != nil:
		beaten.Names = c.gates.names
		beaten.effect = fmt.Sprint("makes the output ", -c.truth)
	case c.truth == qdimacs.False:
		beaten.effect = "satisfies every clause"
	default:
		beaten.effect = fmt.Sprintf("falsifies clause %d", claim+1)
	}
	values := e.simulateModel()
	for _, b := range c.f.Blocks() {
		for _, v := range b.Vars {
			// The variables that encode a circuit's gates have no names, and are not shown.
			if _, named := beaten.Names[v]; named || c.gates == nil {
				beaten.Play = append(beaten.Play, problem.Signed(v, values.Holds(c.functions[v])))
			}
		}
	}
	return beaten
}

// simulateModel returns the value of each node, given the inputs' values in the solver's model. An
// input that the solver does not know is false.
func (e *encoder) simulateModel() logic.Assignment[aiger.Lit] {
	values := make(logic.Assignment[aiger.Lit], e.graph.Len())
	for node := logic.Node(1); int(node) < e.graph.Len(); node++ {
		a, b, isGate := e.graph.Gate(node)
		switch {
		case isGate:
			values[node] = values.Holds(a) && values.Holds(b)
		case e.isEncoded(node):
			values[node] = e.solver.Value(e.lits[node])
		}
	}
	return values
}
