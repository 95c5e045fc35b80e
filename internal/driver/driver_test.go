package driver

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/check/qratcheck"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// withTask starts a run whose techniques do something else than usual, so that no other worker decides it first.
func withTask(t *testing.T, f *qdimacs.Formula, options Options, g goal, task func(*driver)) *driver {
	t.Helper()
	d, err := start(t.Context(), problem.OfClauses(f), options, g, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.close)
	d.techniques.do = func() (*verdict, error) { task(d); return nil, nil }
	return d
}

func someTechniques(seed uint64, always schedule.Technique) schedule.Options {
	random := rand.New(rand.NewPCG(seed, 5))
	only := slices.DeleteFunc(schedule.Techniques(), func(name schedule.Technique) bool { return name != always && name != "search" && random.IntN(8) > 0 })
	return schedule.Options{Only: only, Map: true}
}

// solveOffer checks the verdict on what a task offers, and returns it. It is unknown if there was no offer.
func solveOffer(t *testing.T, seed uint64, f *qdimacs.Formula, options Options, task func(*driver)) qdimacs.Truth {
	t.Helper()
	d := withTask(t, f, options, decided, task)
	levels := d.run.F.Moment().Levels
	err := d.drive(t.Context(), work.Unlimited)
	d.stopWorkers()
	if d.verdict == nil && err == nil {
		return qdimacs.Unknown
	}
	answer := d.answer()
	if err = cmp.Or(err, oracle.CheckAssignment(f, answer, oracle.Truth)); err == nil && options.Certify {
		var text bytes.Buffer
		_ = d.certificate(t.Context(), levels, nil).WriteText(&text)
		functions, _ := aiger.Read(&text)
		err = oracle.CheckFunctions(f, functions, answer.Truth)
	}
	if err != nil || answer.Truth != oracle.Truth(f) {
		t.Fatalf("seed %d: %v, %v\n%s", seed, answer.Truth, err, oracle.Text(f))
	}
	return answer.Truth
}

func wantBothVerdicts(t *testing.T, decided map[qdimacs.Truth]int) {
	t.Helper()
	if min(decided[qdimacs.True], decided[qdimacs.False]) < 5 {
		t.Errorf("too few formulas reached the engines: %v", decided)
	}
}

func TestRandomVerdictsOnDefinitions(t *testing.T) {
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(3000)) {
		options := Options{Options: schedule.Options{Only: []schedule.Technique{"define"}}, Threads: 1, Certify: seed%2 == 0}
		decided[solveOffer(t, seed, generate.Random(seed, 16), options, func(d *driver) {
			d.run.Gates()
			d.run.WithDefinitions(func(gates gate.Recovered) { d.add(d.newPosition(gates, definedRole)) })
		})]++
	}
	wantBothVerdicts(t, decided)
}

func offerExpansion(d *driver) {
	d.run.WithLastBlockExpanded(func(gates gate.Recovered) { d.add(d.newPosition(gates, expandedRole)) })
}

func TestRandomVerdictsOnExpansions(t *testing.T) {
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(600)) {
		decided[solveOffer(t, seed, generate.Game(seed, 18), Options{Options: someTechniques(seed, "expand"), Threads: 1, Certify: seed%2 == 0}, offerExpansion)]++
	}
	wantBothVerdicts(t, decided)
}

// The techniques go another way after the expansion, so the winning move leads back through rules that they have undone.
func TestRandomVerdictsOnAnExpansionEndASimplification(t *testing.T) {
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(600)) {
		f := generate.Game(seed, 18)
		d := withTask(t, f, Options{Options: someTechniques(seed, "expand")}, simplified, func(d *driver) {
			offerExpansion(d)
			if seed%2 == 0 {
				d.run.Reduce()
			}
			engineHooks{d}.await(work.Unlimited)
		})
		if err := d.driveTechniques(t.Context()); err != nil || d.verdict == nil {
			continue
		}
		answer, err := answermap.New(d.run.F, d.run.Input, answermap.Output{Numbers: make([]qdimacs.Var, d.run.F.Vars())}).Extend(qdimacs.Answer{})
		if err = cmp.Or(err, oracle.CheckAssignment(f, answer, oracle.Truth)); err != nil || answer.Truth != oracle.Truth(f) {
			t.Fatalf("seed %d: %v, %v\n%s", seed, answer.Truth, err, oracle.Text(f))
		}
		decided[answer.Truth]++
	}
	wantBothVerdicts(t, decided)
}

func offerToCutters(d *driver) {
	if d.run.F.Decided() {
		return
	}
	p := d.newPosition(d.run.Gates(), simplifiedRole)
	row := engines()[slices.IndexFunc(engines(), func(e engine) bool { return e.name == parts })]
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.newest, p.clauses, row.after = p, game.New(d.run.F), 0
	d.join(d.newEngineWorker(row, p))
}

func TestThreadsOnRandomPartsAgreeWithTheOracle(t *testing.T) {
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(120)) {
		f := []*qdimacs.Formula{generate.Game(seed, 20), generate.Dense(seed, 20)}[seed%2]
		decided[solveOffer(t, seed, f, Options{Options: someTechniques(seed, ""), Threads: []int{1, 10, 24}[seed%3]}, offerToCutters)]++
	}
	wantBothVerdicts(t, decided)
}

func TestThreadsEndWithAWorkersError(t *testing.T) {
	failure := errors.New("a part failed")
	for _, threads := range []int{1, 8} {
		d := withTask(t, generate.Hard(), Options{Threads: threads}, decided, func(d *driver) { engineHooks{d}.Offer(schedule.SimplifiedForm) })
		d.join(&worker{meter: work.NewMeter(t.Context()), do: func() (*verdict, error) { return nil, failure }})
		if err := d.drive(t.Context(), work.Unlimited); !errors.Is(err, failure) {
			t.Errorf("%d threads: %v", threads, err)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailingProofEndsTheRun(t *testing.T) {
	f := generate.Hard()
	for v := range qdimacs.Lit(30000) {
		f.Matrix.Add(1000+v, 1)
	}
	if _, err := Simplify(t.Context(), problem.OfClauses(f), Options{Options: schedule.Options{Proof: fullDisk{}, Effort: schedule.Unlimited, Skip: []schedule.Technique{"search"}}}); !errors.Is(err, io.ErrShortWrite) {
		t.Error(err)
	}
}

func TestThreadsStayWithinTheAccountAndGiveItBack(t *testing.T) {
	p := problem.OfClauses(generate.Dense(1, 150))
	for _, limit := range []int64{100 << 10, 2 << 20, 20 << 20} {
		account := work.NewMemory(limit)
		free := account.Free()
		overdrawn := 0
		d, err := start(t.Context(), p, Options{Threads: 24, Account: account, Report: func(Progress) { overdrawn += int(min(max(-account.Free()-free, 0), 1)) }}, decided, nil)
		if err != nil || d.drive(t.Context(), 2*tuning.CutAfterTicks) != nil {
			t.Fatal(err)
		}
		d.close()
		if account.Free() != free || overdrawn > 0 {
			t.Errorf("under %d: %d of %d are free again, and the limit was passed %d times", limit, account.Free(), free, overdrawn)
		}
	}
}

func TestTheHostsHeapDoesNotCount(t *testing.T) {
	host := make([]byte, 256<<20)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result, err := Solve(t.Context(), problem.OfClauses(generate.Pigeons(7)), Options{Options: schedule.Options{Memory: 64 << 20}, NoPreprocess: true})
	runtime.ReadMemStats(&after)
	if err != nil || result.Answer.Truth != qdimacs.False || after.NumForcedGC != before.NumForcedGC {
		t.Errorf("%+v, %v, %d forced collections", result, err, after.NumForcedGC-before.NumForcedGC)
	}
	runtime.KeepAlive(host)
}

func TestTheManualListsWhatEvidenceHoldsBack(t *testing.T) {
	text, err := os.ReadFile("../../docs/evidence.md")
	if err != nil {
		t.Fatal(err)
	}
	yes := map[bool]string{true: "yes", false: "no"}
	var steps, methods string
	for _, step := range evidence.Steps[1:] {
		steps += fmt.Sprintf("| %s | %s | %s | %s |\n", step.What, yes[step.Gives.Has(evidence.Proof)], yes[step.Gives.Has(evidence.DQRAT)], yes[step.Gives.Has(evidence.Herbrand)])
	}
	for _, e := range engines() {
		methods += fmt.Sprintf("| %s | %s | %s |\n", e.name, yes[e.gives.Has(evidence.Proof)], yes[e.gives.Has(evidence.Skolem)])
	}
	for _, table := range []string{steps, methods} {
		if !strings.Contains(string(text), "|---|\n"+table+"\n") {
			t.Errorf("the page lacks this table:\n%s", table)
		}
	}
}

func TestRandomPlaysOnALinearPrefixBecomeProofs(t *testing.T) {
	rounds := oracle.Rounds(600)
	proved := 0
	row := engines()[slices.IndexFunc(engines(), func(e engine) bool { return e.name == Instantiation })]
	for seed := range uint64(rounds) {
		var proof bytes.Buffer
		f := generate.Dense(seed, 10+int(seed%6))
		d, err := start(t.Context(), problem.OfClauses(f), Options{Options: schedule.Options{Proof: &proof}, Threads: 1}, decided, nil)
		if err != nil || d.run.F.Decided() {
			continue
		}
		d.retire(d.techniques, finished)
		d.join(d.newEngineWorker(row, d.newPosition(d.run.Gates(), simplifiedRole)))
		if err := d.drive(t.Context(), work.Unlimited); err != nil || d.verdict.Truth != oracle.Truth(f) {
			t.Fatalf("seed %d: %+v, %v", seed, d.verdict, err)
		}
		d.close()
		if d.endProof() && d.proof.Close(qdimacs.False) == nil {
			proved++
			if shown, err := qratcheck.Check(problem.OfClauses(f), &proof, nil); shown != qdimacs.False {
				t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(f))
			}
		}
	}
	if proved < rounds/5 {
		t.Errorf("only %d of %d formulas were refuted", proved, rounds)
	}
}

func TestAPanicInATurnReachesTheCallerWithItsStack(t *testing.T) {
	defer func() {
		if cause, _ := recover().(string); !strings.Contains(cause, "BreakSymmetries") {
			t.Errorf("the panic says %q", cause)
		}
	}()
	options := schedule.Options{Progress: func(schedule.Progress) { panic("at work") }}
	_, _ = Simplify(t.Context(), problem.OfClauses(generate.Pigeons(3)), Options{Options: options})
}

func TestRelaxationsRefuteOnlyFalseDQBF(t *testing.T) {
	rounds := oracle.Rounds(1500)
	refuted := 0
	open := 0
	row := engines()[slices.IndexFunc(engines(), func(e engine) bool { return e.name == Relaxation })]
	for seed := range uint64(rounds) {
		in := generate.DQBF(seed)
		d, err := start(t.Context(), problem.OfDQBF(in), Options{Threads: 1}, decided, nil)
		if err != nil || d.run.F.Decided() || d.run.F.Linear() {
			continue
		}
		d.retire(d.techniques, finished)
		d.join(d.newEngineWorker(row, d.newPosition(d.run.Gates(), inputRole)))
		if err := d.drive(t.Context(), work.Unlimited); err != nil || d.verdict != nil && (d.verdict.Truth != qdimacs.False || oracle.DQBFTruth(in) != qdimacs.False) {
			t.Fatalf("seed %d: %+v, %v\n%s", seed, d.verdict, err, oracle.DQBFText(in))
		}
		d.close()
		if d.verdict != nil {
			refuted++
		} else {
			open++
		}
	}
	if min(refuted, open) < rounds/50 {
		t.Errorf("%d formulas were refuted, and %d left open", refuted, open)
	}
}

// A worker that is stopped while its engine loads must not answer the next question with what it has loaded.
func TestAnEngineThatWasStoppedWhileLoadingIsDropped(t *testing.T) {
	d, err := start(t.Context(), problem.OfClauses(generate.Pigeons(3)), Options{Threads: 1}, decided, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer d.close()
	w := d.newEngineWorker(engines()[0], d.newPosition(d.run.Gates(), inputRole))
	w.meter = work.NewMeter(oracle.Impatient(t.Context(), 0))
	if v, err := d.solve(w); v != nil || err != nil || w.engine != nil {
		t.Errorf("%+v, %v, and the engine is %v", v, err, w.engine)
	}
}
