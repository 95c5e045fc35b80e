package solve

import "qprep/internal/driver"

// Engine is a solving method. A chosen engine works alone on every formula that it applies to. On
// any other formula, and for evidence that it cannot give, the engines of Auto take its place.
type Engine string

// The engines. The empty string means Auto.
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
	// Strategy is conflict-driven search with expansion by strategies. It gives no certificate or
	// proof.
	Strategy = Engine(driver.Strategy)
	// Instantiation is counterexample-guided instantiation. It is the only engine that decides every
	// DQBF. It gives no certificate for a QBF, because it finds no Herbrand functions.
	Instantiation = Engine(driver.Instantiation)
	// Relaxation refutes a DQBF by a QBF with more dependencies. If that fails, Instantiation takes
	// over. It gives no certificate or proof.
	Relaxation = Engine(driver.Relaxation)
	// Parts is cube and conquer on a QBF. It gives no certificate or proof.
	Parts = Engine(driver.Parts)
	// Guessing tries strategies in which a player copies outer variables or gates. If no such
	// strategy wins, the engines of Auto take over.
	Guessing = Engine(driver.Guessing)
	// Negation simplifies and solves the negated circuit, in which the players have swapped sides.
	// It gives no proof.
	Negation = Engine(driver.Negation)
	// Cofactoring eliminates the quantifiers on gates. If the circuit grows, the engines of Auto
	// take over.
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

// Progress is the state of a run after a turn of one of its workers.
type Progress struct {
	// Epoch counts from zero. Each epoch has twice the work of the one before.
	Epoch   int
	Workers []Worker
}

// Worker is the state of the techniques, or of one engine on one form of the formula.
type Worker struct {
	// Name identifies the worker, as in "search on formula 2".
	Name string
	// Percent is the worker's share of the epoch.
	Percent int
	// Ticks is the worker's work so far, in units that do not depend on the machine.
	Ticks int64
	// Steps counts an engine's conflicts or refinements.
	Steps int
	// Bytes estimates an engine's memory.
	Bytes int64
	// Left says why the worker was removed. It is set only in the last report that lists the worker.
	Left string
}

func progressOf(p driver.Progress) Progress {
	progress := Progress{Epoch: p.Epoch}
	for _, w := range p.Workers {
		progress.Workers = append(progress.Workers, Worker(w))
	}
	return progress
}
