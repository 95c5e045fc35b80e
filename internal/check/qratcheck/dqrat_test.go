package qratcheck_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// readDQBF reads a formula without a header, in which a slash stands for a line end.
func readDQBF(tb testing.TB, text string) *problem.Problem {
	tb.Helper()
	p, err := problem.Read(lines("p cnf 0 0/"+text), qdimacs.ReadOptions{}, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

// In these formulas, 3 depends only on 1, and 4 depends only on 2.
const twoSets = "a 1 2 0/d 3 1 0/d 4 2 0/"

func TestDQRATStepsByHand(t *testing.T) {
	const copies = twoSets + "1 -3 0/-1 3 0/2 -4 0/-2 4 0"
	const crossed = twoSets + "2 3 0/-2 -3 0/1 2 4 0"
	for _, c := range []struct {
		name, formula, proof string
		// badLine is zero for a valid refutation.
		badLine int
	}{
		{"new universal", crossed, "a 7 8 0/7 2 3 0/u 7 2 3 0/u 2 3 0/u -2 -3 0/0", 0},
		{"deletion after a reduction", crossed, "u -2 -3 0/d -2 -3 0/u 2 3 0/0", 0},
		{"second reduction of a clause", crossed, "u 2 3 0/u 2 3 0/u -2 -3 0/0", 0},
		{"dependency without a path", twoSets + "1 3 0/-1 3 4 0/-3 2 0", "e 3 -1 0/u 1 3 0/u 2 -3 0/0", 0},
		{"old variable declared universal", copies, "a 3 0/0", 1},
		{"dependency with paths", copies, "e 3 -1 0/u 1 -3 0/u -1 3 0/0", 1},
		{"dependency added and removed", copies, "e 5 1 0/5 -3 0/-5 3 0/e 5 2 -1 0/0", 4},
		{
			"path through clauses that were added after a search",
			twoSets + "d 5 1 0/d 6 1 0/1 -3 0/-1 3 0/1 5 0/-1 5 0",
			"e 5 -1 0/6 -3 0/-6 3 0/e 6 -1 0/0", 4,
		},
		{"deletion of a clause that was never there", crossed, "d 1 4 0", 1},
	} {
		truth, err := qratcheck.Options{}.Check(readDQBF(t, c.formula), lines(c.proof), nil)
		if lineOf(err) != c.badLine || (truth == qdimacs.False) != (c.badLine == 0) {
			t.Errorf("%s: %v, %v", c.name, truth, err)
		}
	}
}

// tinyDQBF is a formula that a test changes step by step, independently of the checker.
type tinyDQBF struct {
	sets    map[qdimacs.Var][]qdimacs.Var
	clauses [][]qdimacs.Lit
}

// The variables up to tinyUniversals are universal.
const (
	tinyUniversals = 3
	tinyVariables  = 7
)

func randomTinyDQBF(random *rand.Rand) tinyDQBF {
	f := tinyDQBF{sets: map[qdimacs.Var][]qdimacs.Var{}}
	for x := qdimacs.Var(tinyUniversals + 1); x <= tinyVariables; x++ {
		f.sets[x] = []qdimacs.Var{}
		for u := qdimacs.Var(1); u <= tinyUniversals; u++ {
			if random.IntN(3) > 0 {
				f.sets[x] = append(f.sets[x], u)
			}
		}
	}
	for range 4 + random.IntN(6) {
		f.clauses = append(f.clauses, randomClause(random))
	}
	return f
}

// randomClause returns one or two existential literals, followed by up to two universal ones.
func randomClause(random *rand.Rand) (clause []qdimacs.Lit) {
	add := func(v int) { clause = append(clause, problem.Signed(qdimacs.Var(v), random.IntN(2) == 0)) }
	for _, i := range random.Perm(tinyVariables - tinyUniversals)[:1+min(random.IntN(4), 1)] {
		add(tinyUniversals + 1 + i)
	}
	for _, i := range random.Perm(tinyUniversals)[:random.IntN(3)] {
		add(1 + i)
	}
	return clause
}

func (f tinyDQBF) dqbf() *qdimacs.DQBF {
	d := &qdimacs.DQBF{Universals: []qdimacs.Var{1, 2, 3}}
	for _, x := range slices.Sorted(maps.Keys(f.sets)) {
		d.Existentials = append(d.Existentials, qdimacs.Dependency{Vars: []qdimacs.Var{x}, On: f.sets[x]})
	}
	for _, clause := range f.clauses {
		d.Matrix.Add(clause...)
	}
	return d
}

func proofLine(kind string, lits ...qdimacs.Lit) string {
	return kind + strings.Trim(fmt.Sprint(lits), "[]") + " 0/"
}

// randomStep returns a proof line, the formula after it, and the name of the rule that the line
// needs. The line need not be valid. The name is empty if no step was found.
func (f tinyDQBF) randomStep(random *rand.Rand) (line string, after tinyDQBF, rule string) {
	after = tinyDQBF{sets: maps.Clone(f.sets), clauses: slices.Clone(f.clauses)}
	at := random.IntN(len(f.clauses))
	clause := f.clauses[at]
	last := len(clause) - 1
	switch random.IntN(4) {
	case 0:
		added := randomClause(random)
		after.clauses = append(after.clauses, added)
		return proofLine("", added...), after, "addition"
	case 1:
		if len(f.clauses) == 1 {
			return "", f, ""
		}
		after.clauses = slices.Delete(after.clauses, at, at+1)
		return proofLine("d ", clause...), after, "deletion"
	case 2:
		x := clause[0].Var()
		if len(f.sets[x]) == 0 {
			return "", f, ""
		}
		i := random.IntN(len(f.sets[x]))
		after.sets[x] = slices.Delete(slices.Clone(f.sets[x]), i, i+1)
		return proofLine("e ", qdimacs.Lit(x), -qdimacs.Lit(f.sets[x][i])), after, "dependency"
	}
	u := clause[last]
	if u.Var() > tinyUniversals {
		return "", f, ""
	}
	after.clauses[at] = clause[:last]
	rule = "plain reduction"
	dependent := func(l qdimacs.Lit) bool { return slices.Contains(f.sets[l.Var()], u.Var()) }
	if slices.ContainsFunc(clause, dependent) {
		rule = "reduction by paths or DQRATU"
	}
	return proofLine("u ", append([]qdimacs.Lit{u}, clause[:last]...)...), after, rule
}

// The test grows a proof by random steps, and keeps each step that the checker accepts. So later
// steps also meet the checker's caches in every state.
func TestAcceptedRandomStepsKeepTheTruthValue(t *testing.T) {
	accepted := map[string]int{}
	harmful := map[string]int{}
	for seed := range uint64(oracle.Rounds(1000)) {
		random := rand.New(rand.NewPCG(seed, 2))
		current := randomTinyDQBF(random)
		input := current.dqbf()
		truth := oracle.DQBFTruth(input)
		proof := ""
		for range 12 {
			line, after, rule := current.randomStep(random)
			if rule == "" {
				continue
			}
			result := after.dqbf()
			_, err := qratcheck.Options{}.Check(
				problem.OfDQBF(input), lines(proof+line), problem.OfDQBF(result))
			changesTruth := oracle.DQBFTruth(result) != truth
			switch {
			case err == nil && changesTruth:
				t.Fatalf("seed %d: accepted %s for\n%s", seed, proof+line, oracle.DQBFText(input))
			case errors.Is(err, qratcheck.ErrResult):
				t.Fatalf("seed %d: %v after %s for\n%s", seed, err, proof+line, oracle.DQBFText(input))
			case err == nil:
				accepted[rule]++
				proof += line
				current = after
			case changesTruth:
				harmful[rule]++
			}
		}
	}
	for _, rule := range []string{"addition", "deletion", "dependency", "reduction by paths or DQRATU"} {
		if accepted[rule] == 0 || harmful[rule] == 0 {
			t.Errorf("%s: %d accepted, %d harmful steps rejected", rule, accepted[rule], harmful[rule])
		}
	}
}

// In both formulas a path leads from ¬1 to the first clause, so only DQRATU can remove 1 from it.
// That needs 2 to be outer to 1, which holds if every existential that depends on 1 depends on 2.
func TestDQRATUNeedsItsLiteralsInTheKernel(t *testing.T) {
	const prefix = "a 1 2 6 0/d 3 1 2 0/d 4 2 0/"
	const rest = "/-1 -2 -3 0/5 4 0"
	for sets, valid := range map[string]bool{"d 5 1 2 0/": true, "d 5 1 6 0/": false} {
		before := readDQBF(t, prefix+sets+"1 2 3 0"+rest)
		after := readDQBF(t, prefix+sets+"2 3 0"+rest)
		_, err := qratcheck.Options{}.Check(before, lines("u 1 2 3 0"), after)
		if (err == nil) != valid {
			t.Errorf("with %s: %v", sets, err)
		}
	}
}

func TestAResultMustHaveTheSameDependencySets(t *testing.T) {
	const matrix = "1 2 3 4 5 0"
	input := readDQBF(t, "a 1 0/e 3 0/a 2 0/e 5 0/d 4 2 0/"+matrix)
	for prefix, same := range map[string]bool{
		"a 1 2 0/d 3 1 0/d 4 2 0/e 5 0/":         true,
		"a 9 2 0/e 4 0/a 1 0/d 3 1 0/d 5 1 2 0/": true,
		"a 2 0/e 3 0/a 1 0/e 5 0/d 4 2 0/":       false,
		"a 1 2 0/d 3 1 0/d 4 1 0/e 5 0/":         false,
		"a 1 2 0/d 3 1 0/e 4 5 0/":               false,
	} {
		_, err := qratcheck.Options{}.Check(input, lines(""), readDQBF(t, prefix+matrix))
		if (err == nil) != same {
			t.Errorf("%s: %v", prefix, err)
		}
	}
}

func BenchmarkCompareDependencySets(b *testing.B) {
	for _, n := range []qdimacs.Var{2000, 20000} {
		d := &qdimacs.DQBF{}
		for u := qdimacs.Var(1); u <= n; u++ {
			d.Universals = append(d.Universals, u)
			copier := qdimacs.Dependency{Vars: []qdimacs.Var{n + u}, On: []qdimacs.Var{u}}
			d.Existentials = append(d.Existentials, copier)
			d.Matrix.Add(qdimacs.Lit(u), -qdimacs.Lit(n+u))
		}
		p := problem.OfDQBF(d)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := (qratcheck.Options{}).Check(p, lines(""), p); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// The formula is true, so no text may refute it.
func FuzzCheckDQRAT(f *testing.F) {
	f.Add("e 5 1 0\n5 -3 1 0\n-5 3 1 0\ne 5 -1 0\ne 4 1 0\nu 1 -3 0\nd 2 -4 0\n0\n")
	f.Add("a 6 0\ne 3 6 -1 0\n6 1 -3 0\nu 6 1 -3 0\nd 6 1 -3 0\nu 1 6 -3 0\n0\n")
	p := readDQBF(f, twoSets+"1 -3 0/-1 3 0/2 -4 0/-2 4 0")
	f.Fuzz(func(t *testing.T, proof string) {
		shown, err := qratcheck.Options{}.Check(p, strings.NewReader(proof), nil)
		if err == nil && shown == qdimacs.False {
			t.Fatalf("a true formula is refuted by\n%s", proof)
		}
	})
}
