package bench

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
)

// Plan is what to measure.
type Plan struct {
	// Qprep is the path of the program that Own configurations run.
	Qprep string
	// Version is that of qprep, Command the command line and Shard the part that Formulas are, for the report.
	Version, Command string
	Shard            Shard
	Formulas         []Formula
	Configs, Solvers []Program
	Limits           Limits
	// Jobs is how many formulas are worked on at a time.
	Jobs int
	// Dir is the results folder. Rows that it has already are not run again.
	Dir string
	// Finished, if set, is called with each new row.
	Finished func(row Row, done, total int)
}

// Validate reports a name that is used twice or a program that is not there.
func (p *Plan) Validate() error {
	for _, programs := range [][]Program{p.Configs, p.Solvers} {
		for i, program := range programs {
			if slices.ContainsFunc(programs[:i], func(other Program) bool { return other.Name == program.Name }) {
				return fmt.Errorf("the name %q is used twice", program.Name)
			}
			if program.Kind != Foreign {
				continue
			}
			if _, err := exec.LookPath(program.Args[0]); err != nil {
				return fmt.Errorf("%s: %w", program.Name, err)
			}
		}
	}
	return nil
}

// session is a plan being run.
type session struct {
	*Plan
	mutex   sync.Mutex
	results *Results
	journal *os.File
	done    int
}

// Run measures what the folder still lacks, and returns all its rows. If ctx
// ends it returns those so far, with the context's error.
func (p *Plan) Run(ctx context.Context) (*Results, error) {
	s := &session{Plan: p, results: &Results{}}
	if err := s.resume(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	queue := make(chan Formula, len(p.Formulas))
	for _, f := range p.Formulas {
		queue <- f
	}
	close(queue)
	var workers sync.WaitGroup
	for range p.Jobs {
		workers.Go(func() {
			if err := s.work(ctx, queue); err != nil {
				cancel(err)
			}
		})
	}
	workers.Wait()
	return s.results, cmp.Or(context.Cause(ctx), s.journal.Close())
}

func (s *session) resume() error {
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return err
	}
	rows, whole, err := readJournal(s.Dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, config := range s.Configs {
		s.results.configs = append(s.results.configs, config.Name)
	}
	for _, row := range rows {
		s.results.add(row)
		if !s.fits(row) {
			return fmt.Errorf("%s has results for %q with other flags, limits or solvers; use another name or folder", s.Dir, row.Config)
		}
	}
	if err := s.results.addOrigins(s.Dir); err != nil {
		return err
	}
	s.results.origins = append(s.results.origins, s.origin())
	if err := s.results.saveOrigins(s.Dir); err != nil {
		return err
	}
	path := filepath.Join(s.Dir, journalFile)
	if err := os.Truncate(path, whole); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	s.journal, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	return err
}

// fits reports whether an earlier row can stand beside those of this plan.
func (s *session) fits(row Row) bool {
	at := slices.IndexFunc(s.Configs, func(config Program) bool { return config.Name == row.Config })
	return at < 0 || row.Command == s.Configs[at].String() && row.Limits == s.Limits && len(row.Solvers) == len(s.Solvers) &&
		!slices.ContainsFunc(s.Solvers, func(solver Program) bool { return row.Solvers[solver.Name].Command != solver.String() })
}

func (s *session) work(ctx context.Context, queue <-chan Formula) error {
	dir, err := os.MkdirTemp("", "qprep-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // scratch
	b := workbench{s.Plan, dir}
	for f := range queue {
		missing, err := s.missing(&f)
		if err != nil {
			return err
		} else if len(missing) == 0 {
			continue
		}
		if err := b.unpack(f); err != nil {
			return fmt.Errorf("%s: %w", f.Path, err)
		}
		for _, config := range missing {
			row, err := b.measure(ctx, f, config)
			if err = cmp.Or(err, ctx.Err()); err == nil {
				err = s.record(row)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// missing gives a formula its hash, and returns the configurations that have no row for it. Rows for another formula
// of that name are an error.
func (s *session) missing(f *Formula) ([]Program, error) {
	digest := sha256.New()
	if _, err := readWith(f.Path, func(r io.Reader) (int64, error) { return io.Copy(digest, codec.Decompress(r)) }); err != nil {
		return nil, fmt.Errorf("%s: %w", f.Path, err)
	}
	f.SHA256 = fmt.Sprintf("%x", digest.Sum(nil))
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.results.hasOther(f.Name, f.SHA256) {
		return nil, fmt.Errorf("%s has results for another formula named %s than %s; use another folder", s.Dir, f.Name, f.Path)
	}
	missing := slices.DeleteFunc(slices.Clone(s.Configs), func(config Program) bool {
		_, done := s.results.rows[rowKey{f.Name, config.Name}]
		return done
	})
	s.done += len(s.Configs) - len(missing)
	return missing, nil
}

func (s *session) record(row Row) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.results.add(row)
	s.done++
	if s.Finished != nil {
		s.Finished(row, s.done, len(s.Formulas)*len(s.Configs))
	}
	return json.NewEncoder(s.journal).Encode(row)
}

// Merge joins the rows of results folders, such as those of shards, with those
// that dir has already, and stores them there.
func Merge(dir string, sources []string) (*Results, error) {
	results := &Results{}
	first := map[string]Row{}
	for i, source := range append([]string{dir}, sources...) {
		rows, _, err := readJournal(source)
		if err != nil && (i > 0 || !errors.Is(err, fs.ErrNotExist)) {
			return nil, err
		}
		if err := results.addOrigins(source); err != nil {
			return nil, err
		}
		for _, row := range rows {
			if other, seen := first[row.Config]; !seen {
				first[row.Config] = row
			} else if other.Command != row.Command || other.Limits != row.Limits {
				return nil, fmt.Errorf("%s ran %q with other flags or limits than an earlier folder", source, row.Config)
			}
			if results.hasOther(row.Formula, row.SHA256) {
				return nil, fmt.Errorf("%s has another formula named %s than an earlier folder", source, row.Formula)
			}
			if other, seen := results.rows[row.key()]; seen && !agree(other, row) {
				return nil, fmt.Errorf("%s contradicts an earlier folder on %s with %s", source, row.Formula, row.Config)
			}
			results.add(row)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	return results, cmp.Or(atomicfile.Write(filepath.Join(dir, journalFile), results.writeJournal), results.saveOrigins(dir))
}

// Save writes into dir the rows as JSON and CSV, the tables as LaTeX and CSV, the plots as SVG, and the
// HTML report that has both.
func (r *Results) Save(dir string, disagreements []string) error {
	figures, err := r.figures()
	if err != nil {
		return err
	}
	err = os.MkdirAll(filepath.Join(dir, plotsFolder), 0o777)
	for _, f := range figures {
		err = cmp.Or(err, atomicfile.Write(filepath.Join(dir, plotsFolder, f.File), func(w io.Writer) error {
			_, err := w.Write(f.SVG)
			return err
		}))
	}
	tables := r.tables()
	for _, t := range tables {
		if t.file != "" {
			err = cmp.Or(err, atomicfile.Write(filepath.Join(dir, t.file+".csv"), t.writeCSV))
		}
	}
	return cmp.Or(err,
		atomicfile.Write(filepath.Join(dir, jsonFile), r.writeJSON),
		atomicfile.Write(filepath.Join(dir, csvFile), r.writeCSV),
		atomicfile.Write(filepath.Join(dir, latexFile), func(w io.Writer) error { return writeLaTeX(w, append([]table{r.setup()}, tables...)) }),
		atomicfile.Write(filepath.Join(dir, reportFile), func(w io.Writer) error { return r.writeHTML(w, tables, figures, disagreements) }),
	)
}
