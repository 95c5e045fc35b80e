package solve

import "qprep/internal/driver"

// Engine names a solving method. If an engine other than Auto is chosen, only that engine runs. The
// choice falls back to Auto if the engine does not apply to the formula, or cannot produce a
// requested proof or certificate.
type Engine string

// These constants are the solving engines that can be chosen. An empty Engine means Auto.
const (
	// Auto shares the work among all engines below and the preprocessing techniques. Engines that
	// seldom decide a formula first are started late.
	Auto = Engine(driver.Auto)
	// Abstraction is clausal abstraction.
	Abstraction = Engine(driver.Abstraction)
	// Selection is clause selection.
	Selection = Engine(driver.Selection)
	// Search is conflict-driven search with learning of clauses and cubes (QCDCL), on gates.
	Search = Engine(driver.Search)
	// Expansion is counterexample-guided expansion.
	Expansion = Engine(driver.Expansion)
	// Strategy is the engine that combines conflict-driven search with expansion. Its expansion
	// replaces a player's variables by strategies that the engine has learnt. This engine gives no
	// certificate or proof.
	Strategy = Engine(driver.Strategy)
	// Instantiation is counterexample-guided instantiation. It is the only engine that decides every
	// DQBF. It gives no certificate for a QBF, because it finds no Herbrand functions.
	Instantiation = Engine(driver.Instantiation)
	// Relaxation is the engine that tries to refute a DQBF by solving a QBF in which the
	// existentials have more dependencies. If that fails, the engine Instantiation takes over.
	// Relaxation gives no certificate or proof.
	Relaxation = Engine(driver.Relaxation)
	// Parts is the engine that solves a QBF by cube and conquer. It gives no certificate or proof.
	Parts = Engine(driver.Parts)
	// Guessing is the engine that tries simple strategies, in which each variable of a player
	// copies the value of an outer variable or gate. If no such strategy wins, solving continues as
	// with Auto.
	Guessing = Engine(driver.Guessing)
	// Negation simplifies and solves the negated circuit, in which the players have swapped sides.
	// It gives no proof.
	Negation = Engine(driver.Negation)
	// Cofactoring is the engine that eliminates quantifiers by cofactoring a circuit. If the
	// circuit grows, solving continues as with Auto.
	Cofactoring = Engine(driver.Cofactoring)
)

// Engines returns all engines, with Auto first.
func Engines() (engines []Engine) {
	for _, engine := range driver.Engines() {
		engines = append(engines, Engine(engine))
	}
	return engines
}

// Certifies reports whether the engine gives certificates and proofs.
func (e Engine) Certifies() bool { return driver.Engine(e).Certifies() }

// Progress is the state of a solving run. It is reported each time a worker (a solving engine or
// the preprocessor) has run for one time slice.
type Progress struct {
	// Epoch is the number of the scheduler's current round, counted from zero. Each round gives the
	// workers twice as much work as the previous round.
	Epoch   int
	Workers []Worker
}

// Worker is the state of one task that the scheduler runs. A task is either the preprocessor, or
// one solving engine on one version of the formula (original or simplified).
type Worker struct {
	// Name identifies the worker, as in "search on formula 2".
	Name string
	// Percent is the share of the work that this worker gets in the scheduler's current round (see
	// Progress.Epoch).
	Percent int
	// Ticks is the worker's work so far, in units that do not depend on the machine.
	Ticks int64
	// Steps counts an engine's conflicts or refinements.
	Steps int
	// Bytes estimates an engine's memory.
	Bytes int64
	// Left gives the reason why the scheduler has stopped this worker for good. It is empty except
	// in the last Progress report that lists the worker.
	Left string
}

func progressOf(p driver.Progress) Progress {
	progress := Progress{Epoch: p.Epoch}
	for _, w := range p.Workers {
		progress.Workers = append(progress.Workers, Worker(w))
	}
	return progress
}
