package bench

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

// grace is the share of the time limit that a preprocessor gets on top, to write
// what it has; minGrace is the least.
const (
	grace    = 0.3
	minGrace = time.Second
)

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// workbench is a scratch folder with one formula in it. The formula is unpacked and
// has a fixed name, so that every tool can read it and none meets a user's text.
type workbench struct {
	*Plan
	dir string
}

func (b workbench) path(name string) string { return filepath.Join(b.dir, name) }

// input is the unpacked formula, named for its format since some solvers go by that.
func (b workbench) input() string {
	if _, err := os.Stat(b.path("in.qcir")); err == nil {
		return b.path("in.qcir")
	}
	return b.path("in.qdimacs")
}

// nameByFormat gives a file named as QDIMACS the suffix of QCIR if it holds that.
func nameByFormat(path string) (string, error) {
	other := strings.TrimSuffix(path, ".qdimacs") + ".qcir"
	_ = os.Remove(other) // from the last run, if any
	isQCIR, _ := readWith(path, func(r io.Reader) (bool, error) {
		_, isQCIR := qcir.Detect(r)
		return isQCIR, nil
	}) // a missing file is reported when it is read
	if !isQCIR {
		return path, nil
	}
	return other, os.Rename(path, other)
}

func (b workbench) unpack(f Formula) error {
	_, err := readWith(f.Path, func(r io.Reader) (struct{}, error) {
		return struct{}{}, atomicfile.Write(b.path("in.qdimacs"), func(w io.Writer) error {
			_, err := io.Copy(w, codec.Decompress(r))
			return err
		})
	})
	if err == nil {
		_, err = nameByFormat(b.path("in.qdimacs"))
	}
	return err
}

// measure runs a configuration, and the solvers on what it leaves. If it leaves
// nothing they get the input, as they would in a careful script.
func (b workbench) measure(ctx context.Context, f Formula, config Program) (Row, error) {
	row := Row{Version: FormatVersion, Formula: f.Name, SHA256: f.SHA256, Family: f.Family(), Config: config.Name, Limits: b.Limits, Process: Process{Ending: Finished}}
	output := b.path("out.qdimacs")
	solved := len(config.Args) > 0 && config.Kind == Own && config.Args[0] == "solve"
	var err error
	if config.Kind != Nothing {
		if row.Process, err = b.launch(config, output).run(ctx); err != nil {
			return row, fmt.Errorf("%s: %w", config.Name, err)
		}
	}
	if output, err = nameByFormat(output); err != nil {
		return row, err
	}
	row.Command = config.String()
	if config.Kind == Own && row.Ending == Finished {
		row.Stats, _ = readWith(b.path("stats.json"), func(r io.Reader) (stats *preprocess.Stats, err error) {
			err = json.NewDecoder(r).Decode(&stats)
			return stats, err
		}) // nil if the configuration sent them elsewhere
	}
	if config.Kind == Nothing || solved || !row.inspect(output) {
		output = b.input()
		_, _ = row.count(output) // the programs will say what is wrong with it
	}
	for _, solver := range b.Solvers {
		if row.Solvers == nil {
			row.Solvers = map[string]Process{}
		}
		p := Process{Ending: Finished, Truth: row.Truth}
		if row.Truth == qdimacs.Unknown && !solved {
			if p, err = b.solve(ctx, solver, output); err != nil {
				return row, fmt.Errorf("%s: %w", solver.Name, err)
			}
		}
		p.Command = solver.String()
		row.Solvers[solver.Name] = p
	}
	return row, nil
}

func (b workbench) launch(config Program, output string) launch {
	_ = os.Remove(output)
	_ = os.Remove(b.path("stats.json")) // from the last configuration, if any
	limit := duration(b.Limits.Seconds)
	l := launch{stdout: output, hard: limit + max(duration(b.Limits.Seconds*grace), minGrace), bytes: b.Limits.Bytes}
	if config.Kind == Foreign {
		l.args = fill(config.Args, b.input(), output)
		l.soft = limit
		if mentions(config.Args, "{out}") {
			l.stdout = b.path("stdout")
		}
		return l
	}
	// The configuration's own flags come last, and so override these.
	l.args = slices.Concat([]string{
		b.Qprep, "--timeout=" + limit.String(), "--memory=" + strconv.FormatInt(b.Limits.Bytes, 10), "--stats=" + b.path("stats.json"),
	}, config.Args, []string{b.input()})
	return l
}

// count records the size of a formula, and returns it. The gates of a circuit count as clauses.
func (r *Row) count(path string) (*problem.Problem, error) {
	p, err := readWith(path, func(r io.Reader) (*problem.Problem, error) { return problem.Read(r, qdimacs.ReadOptions{}, nil) })
	if err == nil {
		r.Clauses, r.Literals = p.Header().Clauses, p.Matrix.Literals()
		for _, g := range p.Gates {
			r.Literals += len(g.Inputs)
		}
	}
	return p, err
}

// inspect looks at a preprocessor's output, and reports whether it is usable.
func (r *Row) inspect(path string) bool {
	if r.Ending != Finished {
		return false
	}
	if r.Truth != qdimacs.Unknown {
		return true
	}
	f, err := r.count(path)
	if err != nil {
		r.Ending, r.Message = Failed, "no usable output: "+err.Error()
		return false
	}
	if f.IsCircuit() {
		return true
	}
	if f.Matrix.Len() == 0 {
		r.Truth = qdimacs.True
	}
	for clause := range f.Matrix.All() {
		if len(clause) == 0 {
			r.Truth = qdimacs.False
		}
	}
	return true
}

func (b workbench) solve(ctx context.Context, solver Program, input string) (Process, error) {
	answer := b.path("answer")
	p, err := launch{args: fill(solver.Args, input, answer), stdout: answer, hard: duration(b.Limits.SolverSeconds), bytes: b.Limits.Bytes}.run(ctx)
	if err == nil && p.Ending == Finished && p.Truth == qdimacs.Unknown {
		// Not every solver puts its verdict in the exit code.
		said, unreadable := readWith(answer, qdimacs.ReadAnswer)
		p.Truth = said.Truth
		if unreadable != nil {
			p.Ending, p.Message = Failed, "no verdict: "+cmp.Or(p.remarks, unreadable.Error())
		}
	}
	return p, err
}
