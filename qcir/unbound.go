package qcir

import (
	"maps"
	"slices"

	"qprep/internal/base/scoping"
	"qprep/qdimacs"
)

// Unbound returns the variables that are used outside their scope. Such a variable is bound by some
// quantifier gate and not by the prefix, and the output reads it on a path that passes through no
// gate that binds it. A circuit from Read has no such variable.
func (c *Circuit) Unbound() []qdimacs.Var {
	// `places` gives a dense index, starting at 1, to each variable that a quantifier gate binds,
	// and `vars` maps the indices back to the variables. Variables that are bound by exactly the
	// same gates form a class. The search for free variables works on sets of classes, which are
	// smaller than sets of variables.
	places := map[qdimacs.Var]int32{}
	vars := []qdimacs.Var{0}
	var classes scoping.Classes
	for _, g := range c.Gates {
		bound := make([]int32, len(g.Bound))
		for i, v := range g.Bound {
			if places[v] == 0 {
				places[v] = int32(len(vars))
				vars = append(vars, v)
			}
			bound[i] = places[v]
		}
		if len(bound) > 0 {
			classes.Bind(bound)
		}
	}
	if len(places) == 0 {
		return nil
	}
	// The first pass works on classes of variables that are bound by the same gates. A whole class
	// counts as free if any of its variables is free, so this pass only finds candidates. The
	// second pass, below, puts each candidate in a class of its own to get the exact answer.
	candidates := c.freeAtOutput(places, &classes)
	for _, b := range c.Prefix {
		for _, v := range b.Vars {
			delete(places, v)
		}
	}
	maps.DeleteFunc(places, func(_ qdimacs.Var, place int32) bool {
		return !candidates[classes.Of(place)]
	})
	if len(places) == 0 {
		return nil
	}
	for place := range int32(len(vars)) {
		classes.Bind([]int32{place})
	}
	free := c.freeAtOutput(places, &classes)
	return slices.DeleteFunc(vars, func(v qdimacs.Var) bool {
		return places[v] == 0 || !free[classes.Of(places[v])]
	})
}

// freeAtOutput returns the classes of the variables that occur free in the circuit's output. It
// considers only the variables that are keys of `places`. `places` maps each of these variables to
// an index, and `classes` partitions the indices into classes.
func (c *Circuit) freeAtOutput(
	places map[qdimacs.Var]int32, classes *scoping.Classes,
) map[scoping.Class]bool {
	free := map[qdimacs.Var]*scoping.Set{}
	steps := 0
	for v, place := range places {
		free[v] = scoping.Only(classes.Of(place))
	}
	for _, g := range c.Gates {
		var set *scoping.Set
		for _, l := range g.Inputs {
			set = scoping.Union(set, free[l.Var()], &steps)
		}
		for _, v := range g.Bound {
			set = set.Without(classes.Of(places[v]))
		}
		if set != nil {
			free[g.Output] = set
		}
	}
	found := map[scoping.Class]bool{}
	for class := range free[c.Output.Var()].All() {
		found[class] = true
	}
	return found
}
