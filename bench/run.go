package bench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"qprep/internal/fileio/codec"
)

// Plan describes a benchmark: the formulas, the preprocessor configurations, the solvers and the
// limits.
type Plan struct {
	// Qprep is the path of the qprep executable, which is run for each configuration of kind Own.
	Qprep string
	// Version is qprep's version, and Command is the user's command line. The report shows both.
	Version, Command string
	// Shard says which portion of the whole benchmark set this plan measures. Formulas lists the
	// formulas of that portion.
	Shard            Shard
	Formulas         []Formula
	Configs, Solvers []Program
	Limits           Limits
	// Jobs is the number of formulas that are measured at the same time.
	Jobs int
	// Dir is the results folder. A run whose result is already stored there is not repeated.
	Dir string
	// Finished, if set, is called with each new row.
	Finished func(row Row, done, total int)
}

// Validate returns an error if two configurations or two solvers have the same name, or if an
// executable cannot be found.
func (p *Plan) Validate() error {
	if err := validate(p.Configs); err != nil {
		return err
	}
	return validate(p.Solvers)
}

func validate(programs []Program) error {
	used := map[string]bool{}
	for _, program := range programs {
		if used[program.Name] {
			return fmt.Errorf("the name %q is used twice", program.Name)
		}
		used[program.Name] = true
		if program.Kind != Foreign {
			continue
		}
		if _, err := exec.LookPath(program.Args[0]); err != nil {
			return fmt.Errorf("%s: %w", program.Name, err)
		}
	}
	return nil
}

// runner carries out a plan.
type runner struct {
	*Plan
	// mutex guards the fields below it.
	mutex   sync.Mutex
	results *Results
	journal *os.File
	// done counts the plan's runs that have a result so far, including results that were stored
	// earlier.
	done int
}

// Run carries out the runs whose results are missing from the results folder, and returns all
// results of the folder. If ctx ends first, Run returns the results so far together with the
// context's error.
func (p *Plan) Run(ctx context.Context) (*Results, error) {
	r := &runner{Plan: p, results: newResults()}
	if err := r.resume(); err != nil {
		return nil, err
	}
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(p.Jobs)
	for _, f := range p.Formulas {
		group.Go(func() error { return r.measureFormula(groupCtx, f) })
	}
	err := group.Wait()
	return r.results, errors.Join(err, r.journal.Close())
}

// resume loads the results that the results folder already has, and opens the folder's file of runs
// so that new results can be appended.
func (r *runner) resume() error {
	if err := os.MkdirAll(r.Dir, 0o777); err != nil {
		return err
	}
	stored, err := readJournal(r.Dir)
	if unlessMissing(err) != nil {
		return err
	}
	for _, config := range r.Configs {
		r.results.configs = append(r.results.configs, config.Name)
	}
	for _, row := range stored.rows {
		if !r.isCompatible(row) {
			return fmt.Errorf("%s has results for %q with other flags, limits or solvers; "+
				"use another name or folder", r.Dir, row.Config)
		}
		r.results.add(row)
	}
	if err := r.results.loadOrigins(r.Dir); err != nil {
		return err
	}
	r.results.origins = append(r.results.origins, r.origin())
	if err := r.results.saveOrigins(r.Dir); err != nil {
		return err
	}
	path := filepath.Join(r.Dir, journalFile)
	if err := unlessMissing(os.Truncate(path, stored.length)); err != nil {
		return err
	}
	r.journal, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	return err
}

// isCompatible reports whether a stored result was measured with the same command, solvers and
// limits that the plan would use. A result is always compatible if its configuration is not in the
// plan.
func (p *Plan) isCompatible(row Row) bool {
	at := slices.IndexFunc(p.Configs, func(config Program) bool { return config.Name == row.Config })
	if at < 0 {
		return true
	}
	for _, solver := range p.Solvers {
		if row.Solvers[solver.Name].Command != solver.String() {
			return false
		}
	}
	sameSolvers := len(row.Solvers) == len(p.Solvers)
	return sameSolvers && row.Command == p.Configs[at].String() && row.Limits == p.Limits
}

// measureFormula runs on the formula each configuration that has no stored result for it yet.
func (r *runner) measureFormula(ctx context.Context, f Formula) (err error) {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	hash, err := readFile(f.Path, func(file io.Reader) (string, error) {
		return checksum(codec.Decompress(file))
	})
	if err != nil {
		return fmt.Errorf("%s: %w", f.Path, err)
	}
	configs, err := r.missingConfigs(f, hash)
	if err != nil || len(configs) == 0 {
		return err
	}
	dir, err := os.MkdirTemp("", "qprep-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	bench := workbench{Plan: r.Plan, dir: dir, formula: f, hash: hash}
	if err := bench.unpack(); err != nil {
		return fmt.Errorf("%s: %w", f.Path, err)
	}
	for _, config := range configs {
		row, err := bench.measure(ctx, config)
		if err != nil {
			return err
		}
		if err := r.record(row); err != nil {
			return err
		}
	}
	return nil
}

// missingConfigs returns the configurations that have no row for the formula. It is an error if
// the folder has rows for a different formula of the same name.
func (r *runner) missingConfigs(f Formula, hash string) ([]Program, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.results.nameIsTaken(f.Name, hash) {
		return nil, fmt.Errorf("%s has results for another formula named %s than %s; use another folder",
			r.Dir, f.Name, f.Path)
	}
	missing := filter(r.Configs, func(config Program) bool {
		_, found := r.results.row(f.Name, config.Name)
		return !found
	})
	r.done += len(r.Configs) - len(missing)
	return missing, nil
}

func (r *runner) record(row Row) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.results.add(row)
	r.done++
	if r.Finished != nil {
		r.Finished(row, r.done, len(r.Formulas)*len(r.Configs))
	}
	return json.NewEncoder(r.journal).Encode(row)
}
