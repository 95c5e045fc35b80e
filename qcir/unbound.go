package qcir

import (
	"maps"
	"slices"

	"qprep/internal/base/scoping"
	"qprep/qdimacs"
)

// Unbound returns each variable that some quantifier gate binds, that the prefix does not bind,
// and that the output also reads outside every gate that binds it. A circuit from Read has no
// such variable.
func (c *Circuit) Unbound() []qdimacs.Var {
	// places numbers the variables of the quantifier gates from 1, and vars is its inverse.
	// Variables that the same gates bind form a class, which keeps the sets of free variables small.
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
	// A class counts as free as soon as one of its variables is. So the first pass only finds
	// candidates, and a second pass tests each candidate in a class of its own.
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

// freeAtOutput returns the classes that have a variable which is free in the output. It
// considers only the variables that are keys of places.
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
