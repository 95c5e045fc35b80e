package scoping

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSetsAgreeWithSortedLists(t *testing.T) {
	random, sets, lists, work := rand.New(rand.NewPCG(1, 1)), []*Set{nil}, [][]Class{nil}, 0
	for range 5000 {
		i, j, c := random.IntN(len(sets)), random.IntN(len(sets)), Class(1+random.IntN(40))
		set, list := Union(Union(sets[i], Only(c), &work), sets[j], &work), slices.Concat(lists[i], lists[j], []Class{c})
		gone := Class(1 + random.IntN(40))
		set, list = set.Without(gone), slices.DeleteFunc(list, func(k Class) bool { return k == gone })
		slices.Sort(list)
		sets, lists = append(sets, set), append(lists, slices.Compact(list))
		if got := slices.Collect(set.All()); !slices.Equal(got, lists[len(lists)-1]) {
			t.Fatalf("%v, want %v", got, lists[len(lists)-1])
		}
	}
}
