package driver

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

func threads(n int) schedule.Options { return schedule.Options{Threads: n} }

// written is all that a simplification gives its user, but for the times.
type written struct {
	formula, answerMap, proof string
	stats                     schedule.Stats
}

// simplifyAndWrite simplifies a problem. prepare may change the driver before the run.
func simplifyAndWrite(
	t *testing.T, p *problem.Problem, options Options, wantsProof bool, prepare func(*driver),
) written {
	t.Helper()
	var formula, answerMap, proof bytes.Buffer
	if wantsProof {
		options.Proof = &proof
	}
	d := mustStart(t, p, options, simplified)
	defer d.close()
	prepare(d)
	result, err := d.simplifyInput(t.Context())
	must(t, err)
	must(t, result.Problem.Write(&formula, qdimacs.WriteOptions{}))
	if options.Map {
		must(t, result.Map.Write(&answerMap))
	}
	return written{formula.String(), answerMap.String(), proof.String(), withoutTimes(result.Stats)}
}

func withoutTimes(stats schedule.Stats) schedule.Stats {
	stats.Seconds = 0
	for i := range stats.Fixed {
		stats.Fixed[i].Seconds = 0
	}
	for name, technique := range stats.Techniques {
		technique.Seconds = 0
		stats.Techniques[name] = technique
	}
	return stats
}

// delaySearches occupies the spare threads until the techniques have ended. So the techniques go on
// without the result of any stage. consulted receives the stages.
func delaySearches(d *driver, consulted *[]*stage) {
	d.techniques.job = func() (*verdict.Verdict, error) {
		for range d.options.Threads - 1 {
			d.searches.cores.take()
			defer d.searches.cores.release()
		}
		d.run.Simplify(withoutAside{engineHooks{d}}, d.plan())
		*consulted = d.searches.consulted
		return nil, nil
	}
}

// withoutAside keeps the techniques from waiting for a job that would get no thread.
type withoutAside struct{ engineHooks }

func (withoutAside) Aside(int64, func(*work.Meter) func()) func(bool) { return nil }

func searchedProblem(seed uint64) *problem.Problem {
	switch seed % 5 {
	case 0:
		return problem.OfCircuit(generate.Circuit(seed, 30))
	case 1:
		return problem.OfDQBF(generate.DQBF(seed))
	case 2:
		return problem.OfClauses(generate.Game(seed, 200))
	case 3:
		return problem.OfClauses(generate.Pigeons(3 + int(seed%4)))
	default:
		return problem.OfClauses(generate.Dense(seed, 200))
	}
}

func TestThreadsDoNotChangeASimplification(t *testing.T) {
	seeds := uint64(120)
	if testing.Short() {
		seeds = 60
	}
	seen := map[string]int{}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 9))
		p := searchedProblem(seed)
		options := Options{Options: someTechniques(seed, "ve")}
		if random.IntN(3) == 0 {
			options.Only = nil
		}
		// A small effort makes some searches fail, so that later stages decide the formula.
		options.Effort = []schedule.Effort{"0.01", "0.02"}[random.IntN(2)]
		if isSmall := seed%5 < 2; isSmall && random.IntN(3) == 0 {
			options.Effort = "2"
		}
		options.Map = random.IntN(4) > 0
		options.KeepOuter = random.IntN(5) == 0
		wantsProof := random.IntN(3) == 0
		options.ToCircuit = !wantsProof && random.IntN(5) == 0

		options.Threads = 1
		want := simplifyAndWrite(t, p, options, wantsProof, func(*driver) {})
		compare := func(n int, prepare func(*driver)) {
			options.Threads = n
			if got := simplifyAndWrite(t, p, options, wantsProof, prepare); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, %d threads:\n%+v\none thread:\n%+v", seed, n, got, want)
			}
		}
		for _, n := range []int{2, 3, 8} {
			compare(n, func(*driver) {})
		}
		// The techniques wait for a search whose verdict they may have to refuse. A higher effort has no
		// short searches.
		if options.KeepOuter || wantsProof && p.IsDQBF() || options.Effort.AboveDefault() {
			continue
		}
		var consulted []*stage
		compare(2, func(d *driver) { delaySearches(d, &consulted) })
		seen[returnedTo(consulted)]++
	}
	t.Log(seen)
	for _, kind := range []string{"no stage", "the first stage", "a later stage"} {
		if seen[kind] == 0 {
			t.Errorf("no run has returned to %s: %v", kind, seen)
		}
	}
}

// returnedTo names the stage to whose bookmark a run has returned.
func returnedTo(consulted []*stage) string {
	for i, st := range consulted {
		switch {
		case !st.result.conclusive || st.bookmark == nil:
		case i == 0:
			return "the first stage"
		default:
			return "a later stage"
		}
	}
	return "no stage"
}

func TestThreadsSearchBesideTheTechniquesOnlyWithAmpleMemory(t *testing.T) {
	for limit, wantConcurrent := range map[int64]bool{32 << 20: false, 4 << 30: true} {
		options := Options{Options: threads(2)}
		options.Account = work.NewMemory(limit)
		free := options.Account.Free()
		d := mustStart(t, problem.OfClauses(generate.Hard()), options, simplified)
		ctx, cancel := context.WithCancel(t.Context())
		concurrent := false
		d.techniques.job = func() (*verdict.Verdict, error) {
			search := engineHooks{d}.PrepareSearch().(*shortSearch)
			search.Start(30_000_000)
			concurrent = search.concurrent
			cancel()
			return nil, nil
		}
		_, err := d.simplifyInput(ctx)
		cancel()
		must(t, err)
		d.close()
		if concurrent != wantConcurrent || options.Account.Free() != free {
			t.Errorf("limit %d: concurrent is %t, and %d of %d bytes came back",
				limit, concurrent, options.Account.Free(), free)
		}
	}
}

func TestThreadsPassOnThePanicOfASearch(t *testing.T) {
	d := mustStart(t, problem.OfClauses(generate.Hard()), Options{Options: threads(2)}, simplified)
	defer d.close()
	d.techniques.job = func() (*verdict.Verdict, error) {
		search := engineHooks{d}.PrepareSearch().(*shortSearch)
		for _, w := range search.inner.workers {
			w.job = func() (*verdict.Verdict, error) { panic("broken engine") }
		}
		search.Start(1000)
		search.Consult()
		return nil, nil
	}
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "broken engine") {
			t.Errorf("the caller got the panic %q", cause)
		}
	}()
	_, err := d.simplifyInput(t.Context())
	must(t, err)
}
