package driver

import (
	"bytes"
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
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustStart(t *testing.T, p *problem.Problem, options Options, g goal) *driver {
	t.Helper()
	d, err := start(t.Context(), p, options, g, nil)
	must(t, err)
	return d
}

// withTask starts a run whose first worker does the given task instead of the techniques. So the
// test chooses the snapshot that gets decided.
func withTask(t *testing.T, f *qdimacs.Formula, options Options, g goal, task func(*driver)) *driver {
	t.Helper()
	d := mustStart(t, problem.OfClauses(f), options, g)
	t.Cleanup(d.close)
	d.techniques.job = func() (*verdict.Verdict, error) {
		task(d)
		return nil, nil
	}
	return d
}

// withOnly replaces the techniques of a run by one engine on the loaded formula.
func withOnly(t *testing.T, d *driver, name Engine, role snapshotRole) {
	t.Helper()
	row, found := rowOf(name)
	if !found {
		t.Fatalf("there is no engine %q", name)
	}
	d.retire(d.techniques, finished)
	d.join(d.newEngineWorker(row, d.newSnapshot(d.run.Gates(), role)))
}

// someTechniques chooses the short search, one given technique, and a few others at random.
func someTechniques(seed uint64, always schedule.Technique) schedule.Options {
	random := rand.New(rand.NewPCG(seed, 5))
	only := slices.DeleteFunc(schedule.Techniques(), func(name schedule.Technique) bool {
		return name != always && name != searchTechnique && random.IntN(8) > 0
	})
	return schedule.Options{Only: only, Map: true}
}

func checkAnswer(t *testing.T, seed uint64, f *qdimacs.Formula, answer qdimacs.Answer) {
	t.Helper()
	err := oracle.CheckAssignment(f, answer, oracle.Truth)
	if err != nil || answer.Truth != oracle.Truth(f) {
		t.Fatalf("seed %d: %v, %v\n%s", seed, answer.Truth, err, oracle.Text(f))
	}
}

// solveOffer checks the verdict on the snapshot that a task offers, and returns it. The verdict is
// unknown if the task offers none.
func solveOffer(t *testing.T, seed uint64, f *qdimacs.Formula, o Options, task func(*driver)) qdimacs.Truth {
	t.Helper()
	d := withTask(t, f, o, decided, task)
	input := verdict.NewInput(d.run.F, d.run.Input)
	must(t, d.drive(t.Context(), work.Unlimited))
	d.stopWorkers()
	if d.verdict == nil {
		return qdimacs.Unknown
	}
	answer, err := input.Answer(d.verdict)
	must(t, err)
	checkAnswer(t, seed, f, answer)
	if o.Certify {
		var text bytes.Buffer
		must(t, input.Certificate(t.Context(), d.verdict).WriteText(&text))
		functions, err := aiger.ReadOptions{Hints: true}.Read(&text)
		must(t, err)
		if err := oracle.CheckFunctions(f, functions, answer.Truth); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(f))
		}
	}
	return answer.Truth
}

func wantBothVerdicts(t *testing.T, verdicts map[qdimacs.Truth]int) {
	t.Helper()
	if min(verdicts[qdimacs.True], verdicts[qdimacs.False]) < 5 {
		t.Errorf("too few formulas reached the engines: %v", verdicts)
	}
}

func offerDefinitions(d *driver) {
	d.run.Gates()
	d.run.WithDefinitions(func(gates gate.Recovered) { d.add(d.newSnapshot(gates, definedRole)) })
}

func offerExpansion(d *driver) {
	d.run.WithLastBlockExpanded(func(gates gate.Recovered) { d.add(d.newSnapshot(gates, expandedRole)) })
}

func offerFormula(d *driver) { engineHooks{d}.Offer(schedule.SimplifiedForm) }

func TestRandomVerdictsOnDefinitions(t *testing.T) {
	verdicts := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(3000)) {
		options := Options{Options: threads(1), Certify: seed%2 == 0}
		options.Only = []schedule.Technique{"define"}
		verdicts[solveOffer(t, seed, generate.Random(seed, 16), options, offerDefinitions)]++
	}
	wantBothVerdicts(t, verdicts)
}

func TestRandomVerdictsOnExpansions(t *testing.T) {
	verdicts := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(600)) {
		options := Options{Options: someTechniques(seed, "expand"), Certify: seed%2 == 0}
		options.Threads = 1
		verdicts[solveOffer(t, seed, generate.Game(seed, 18), options, offerExpansion)]++
	}
	wantBothVerdicts(t, verdicts)
}

// The techniques undo the expansion and go on differently. So the winning move must be
// reconstructed through rules that are no longer on the working formula's stack.
func TestRandomVerdictsOnAnExpansionEndASimplification(t *testing.T) {
	verdicts := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(600)) {
		f := generate.Game(seed, 18)
		d := withTask(t, f, Options{Options: someTechniques(seed, "expand")}, simplified, func(d *driver) {
			offerExpansion(d)
			if seed%2 == 0 {
				d.run.Reduce()
			}
			engineHooks{d}.await(work.Unlimited)
		})
		must(t, d.driveTechniques(t.Context()))
		if d.verdict == nil {
			continue
		}
		out := answermap.Output{Numbers: make([]qdimacs.Var, d.run.F.Vars())}
		answer, err := answermap.New(d.run.F, d.run.Input, out).Extend(qdimacs.Answer{})
		must(t, err)
		checkAnswer(t, seed, f, answer)
		verdicts[answer.Truth]++
	}
	wantBothVerdicts(t, verdicts)
}

func TestThreadsOnRandomPartsAgreeWithTheOracle(t *testing.T) {
	verdicts := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(120)) {
		f := generate.Game(seed, 20)
		if seed%2 == 1 {
			f = generate.Dense(seed, 20)
		}
		options := Options{Options: someTechniques(seed, ""), Engine: Parts}
		options.Threads = []int{1, 10, 24}[seed%3]
		verdicts[solveOffer(t, seed, f, options, offerFormula)]++
	}
	wantBothVerdicts(t, verdicts)
}

func TestAChosenEngineDecidesWhereItApplies(t *testing.T) {
	for _, engine := range Engines()[1:] {
		credited := 0
		for seed := range uint64(oracle.Rounds(100)) {
			p := problem.OfClauses(generate.Dense(seed, 12))
			want := oracle.Truth(&p.Formula)
			if engine == Guessing || engine == Negation {
				p = problem.OfClauses(generate.Comparison(seed))
				want = oracle.Truth(&p.Formula)
			}
			if engine == Relaxation {
				in := generate.DQBF(seed)
				p = problem.OfDQBF(in)
				want = oracle.DQBFTruth(in)
			}
			options := Options{Options: threads(1), Engine: engine, NoPreprocess: true}
			result, err := Solve(t.Context(), p, options)
			must(t, err)
			mayGiveWay := engine == Relaxation || engine == Guessing || engine == Negation
			byAnother := result.Engine != "" && result.Engine != engine && !mayGiveWay
			if result.Answer.Truth != want || byAnother {
				t.Fatalf("%s, seed %d: %v by %q, want %v",
					engine, seed, result.Answer.Truth, result.Engine, want)
			}
			if result.Stats.DecidedBy == string(engine) {
				credited++
			}
		}
		if credited == 0 {
			t.Errorf("the statistics never name %s", engine)
		}
	}
}

// silentEngine finds every formula false, and gives no move.
type silentEngine struct{}

func (silentEngine) Solve() game.Outcome { return game.Outcome{Truth: qdimacs.False} }
func (silentEngine) Status() game.Status { return game.Status{} }

func TestAMissingMoveIsAnErrorAndNotTheAllFalseMove(t *testing.T) {
	f := oracle.Parse(t, "a 1 0/e 2 0/-1 2 0/-1 -2 0")
	d := withTask(t, f, Options{}, simplified, func(d *driver) {
		row := engineRow{name: "silent", start: func(*driver, *worker) game.Engine { return silentEngine{} }}
		d.join(d.newEngineWorker(row, d.newSnapshot(d.run.Gates(), briefRole)))
		engineHooks{d}.await(work.Unlimited)
	})
	if err := d.driveTechniques(t.Context()); !errors.Is(err, verdict.ErrNoMove) {
		t.Errorf("simplifying gave %v", err)
	}
	answer, err := verdict.NewInput(d.run.F, d.run.Input).Answer(d.verdict)
	if !errors.Is(err, verdict.ErrNoMove) {
		t.Errorf("the answer is %v, %v", answer, err)
	}
}

func TestThreadsEndWithAWorkersError(t *testing.T) {
	failure := errors.New("a part failed")
	for _, n := range []int{1, 8} {
		d := withTask(t, generate.Hard(), Options{Options: threads(n)}, decided, offerFormula)
		fail := func() (*verdict.Verdict, error) { return nil, failure }
		d.join(&worker{meter: work.NewMeter(t.Context()), job: fail})
		if err := d.drive(t.Context(), work.Unlimited); !errors.Is(err, failure) {
			t.Errorf("%d threads: %v", n, err)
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
	options := schedule.Options{
		Proof:  fullDisk{},
		Effort: schedule.Unlimited,
		Skip:   []schedule.Technique{searchTechnique},
	}
	_, err := Simplify(t.Context(), problem.OfClauses(f), Options{Options: options})
	if !errors.Is(err, io.ErrShortWrite) {
		t.Error(err)
	}
}

func TestThreadsStayWithinTheAccountAndGiveItBack(t *testing.T) {
	p := problem.OfClauses(generate.Dense(1, 150))
	for _, limit := range []int64{100 << 10, 2 << 20, 20 << 20} {
		account := work.NewMemory(limit)
		free := account.Free()
		overdrawn := 0
		watch := func(Progress) {
			if account.Free() < -free {
				overdrawn++
			}
		}
		d := mustStart(t, p, Options{Options: threads(24), Account: account, Report: watch}, decided)
		must(t, d.drive(t.Context(), 2*tuning.CutAfterTicks))
		d.close()
		if account.Free() != free || overdrawn > 0 {
			t.Errorf("under %d: %d of %d are free again, and twice the limit was passed %d times",
				limit, account.Free(), free, overdrawn)
		}
	}
}

func TestThreadsSplitWithinOneAccount(t *testing.T) {
	account := work.NewMemory(1 << 30)
	free := account.Free()
	options := Options{Options: threads(4), Account: account}
	options.Only = []schedule.Technique{"unit"}
	options.ToCircuit = true
	reserved := false
	watch := func(int) { reserved = reserved || account.Free() < free }
	tree, _, err := Split(t.Context(), problem.OfClauses(generate.Pigeons(6)), 8, options, watch)
	must(t, err)
	if len(tree.Root.Open()) < 2 || !reserved || account.Free() != free {
		t.Errorf("%d parts; memory was reserved: %v; %d of %d are free again",
			len(tree.Root.Open()), reserved, account.Free(), free)
	}
}

func TestTheHostsHeapDoesNotCount(t *testing.T) {
	host := make([]byte, 256<<20)
	options := Options{Options: schedule.Options{Memory: 64 << 20}, NoPreprocess: true}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result, err := Solve(t.Context(), problem.OfClauses(generate.Pigeons(7)), options)
	runtime.ReadMemStats(&after)
	must(t, err)
	if result.Answer.Truth != qdimacs.False || after.NumForcedGC != before.NumForcedGC {
		t.Errorf("%+v, with %d forced collections", result, after.NumForcedGC-before.NumForcedGC)
	}
	runtime.KeepAlive(host)
}

// tableRow returns a line of a Markdown table that says which kinds of evidence are given.
func tableRow(name string, gives evidence.Kinds, columns ...evidence.Kinds) string {
	row := fmt.Sprintf("| %s |", name)
	for _, kind := range columns {
		if gives.Has(kind) {
			row += " yes |"
		} else {
			row += " no |"
		}
	}
	return row + "\n"
}

func TestTheManualListsWhatEvidenceHoldsBack(t *testing.T) {
	text, err := os.ReadFile("../../docs/evidence.md")
	must(t, err)
	var steps, methods string
	for _, step := range evidence.Steps[1:] {
		steps += tableRow(step.What, step.Gives, evidence.Proof, evidence.DQRAT, evidence.Herbrand)
	}
	for _, e := range engines() {
		methods += tableRow(string(e.name), e.gives, evidence.Proof, evidence.Skolem)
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
	for seed := range uint64(rounds) {
		var proof bytes.Buffer
		f := generate.Dense(seed, 10+int(seed%6))
		options := Options{Options: schedule.Options{Proof: &proof, Threads: 1}}
		options.Engine = Instantiation
		options.NoPreprocess = true
		result, err := Solve(t.Context(), problem.OfClauses(f), options)
		must(t, err)
		checkAnswer(t, seed, f, result.Answer)
		if result.Answer.Truth == qdimacs.True || result.Engine != Instantiation {
			continue
		}
		proved++
		shown, err := qratcheck.Options{}.Check(problem.OfClauses(f), &proof, nil)
		if err != nil || shown != qdimacs.False || !result.Proved {
			t.Fatalf("seed %d: the proof shows %v, %v\n%s", seed, shown, err, oracle.Text(f))
		}
	}
	if proved < rounds/5 {
		t.Errorf("only %d of %d formulas were refuted", proved, rounds)
	}
}

func TestAPanicInATurnReachesTheCallerWithItsStack(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "schedule.(*Run)") {
			t.Errorf("the panic says %q", cause)
		}
	}()
	options := schedule.Options{Progress: func(schedule.Progress) { panic("at work") }}
	_, err := Simplify(t.Context(), problem.OfClauses(generate.Pigeons(3)), Options{Options: options})
	t.Errorf("the run returned, with the error %v", err)
}

func TestRelaxationsRefuteOnlyFalseDQBF(t *testing.T) {
	rounds := oracle.Rounds(1500)
	refuted := 0
	open := 0
	for seed := range uint64(rounds) {
		in := generate.DQBF(seed)
		d := mustStart(t, problem.OfDQBF(in), Options{Options: threads(1)}, decided)
		if d.run.F.Decided() || d.run.F.Linear() {
			continue
		}
		withOnly(t, d, Relaxation, inputRole)
		must(t, d.drive(t.Context(), work.Unlimited))
		d.close()
		if d.verdict == nil {
			open++
			continue
		}
		refuted++
		if d.verdict.Truth != qdimacs.False || oracle.DQBFTruth(in) != qdimacs.False {
			t.Fatalf("seed %d: %v\n%s", seed, d.verdict.Truth, oracle.DQBFText(in))
		}
	}
	if min(refuted, open) < rounds/50 {
		t.Errorf("%d formulas were refuted, and %d left open", refuted, open)
	}
}

// A half-loaded engine would answer the next incremental query on a part of the formula.
func TestAnEngineThatWasStoppedWhileLoadingIsDropped(t *testing.T) {
	d := mustStart(t, problem.OfClauses(generate.Pigeons(3)), Options{Options: threads(1)}, decided)
	defer d.close()
	withOnly(t, d, Search, inputRole)
	w := d.workers[0]
	w.meter = work.NewMeter(oracle.Impatient(t.Context(), 0))
	if v, err := d.solve(w); v != nil || err != nil || w.engine != nil {
		t.Errorf("%+v, %v, and the engine is %v", v, err, w.engine)
	}
}
