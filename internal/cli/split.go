package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"qprep/internal/split"
	"qprep/qdimacs"
	"time"

	"github.com/spf13/pflag"
)

func defineSplit(flags *pflag.FlagSet) action {
	parts := flags.Int("parts", 64, "write at most `N` parts")
	r := defineRunFlags(flags)
	return func(s *session, operands []string) (Exit, error) { return s.split(r, *parts, operands) }
}

func (s *session) split(r *runFlags, parts int, operands []string) (Exit, error) {
	const maxParts = 1 << 20
	switch {
	case len(operands) != 2:
		return 0, usagef("split takes a formula and a folder")
	case parts < 1 || parts > maxParts:
		return 0, usagef("--parts must be from 1 to %d", maxParts)
	case cmp.Or(r.out, r.outer, r.proof) != "":
		return 0, usagef("split writes only its folder, where the manifest stands for a map; it takes no -o, --map or --qrat")
	}
	in, dir := operands[0], operands[1]
	options, err := r.options(s)
	if err != nil {
		return 0, err
	}
	options.ToQBF, options.ToCircuit = r.flags.Changed("to"), r.to.value == "qcir"
	if err := split.CheckFolder(dir); err != nil {
		return 0, withPath(err)
	}
	stats, err := s.createAll(in, r.stats)
	if err != nil {
		return 0, err
	}
	ctx, limit := s.untilSignal(), time.Duration(r.timeout)
	s.endAt(lastMoment(limit), func() (Exit, error) {
		return 0, fmt.Errorf("%s: the time limit of %v is too short to read and write this formula", inputName(in), &r.timeout)
	})
	f, err := s.readFormula(in, *r.read)
	if err == nil {
		options.Assume, err = f.literals("assume", r.assume)
	}
	if err != nil {
		return 0, err
	}
	ctx, cancel := s.withTimeout(ctx, limit, min(time.Duration(parts)*timeToWrite(f, ""), limit/4))
	defer cancel()
	tree, err := split.Split(ctx, f.Formula, split.Options{Parts: parts, Preprocess: options, Progress: func(parts int) { s.console.setStatus("%d parts", parts) }})
	if err != nil {
		return 0, s.blame(err, in, nil)
	}
	s.deadline.lift()
	s.console.close()
	written, err := tree.Write(dir)
	if err = cmp.Or(withPath(err), s.report(tree.Stats, stats[0])); err != nil {
		return 0, err
	}
	s.log.Infof("%d parts in %s", written, dir)
	return exitFor(tree.Stats.Status), s.commit()
}

// withPath words a failure of the system as "FILE: cause".
func withPath(err error) error {
	if system := (*fs.PathError)(nil); errors.As(err, &system) {
		return inFile(system.Path, err)
	}
	return err
}

func defineJoin(flags *pflag.FlagSet) action {
	open := flags.Bool("open", false, "list the parts that still matter, one path a line")
	return func(s *session, operands []string) (Exit, error) {
		if len(operands) != 1 {
			return 0, usagef("join takes the folder that split wrote")
		}
		joined, err := split.Join(context.Background(), operands[0])
		if err != nil {
			return 0, withPath(err)
		}
		if *open {
			return ExitOK, s.print(func(w io.Writer) (err error) {
				for i := 0; i < len(joined.Open) && err == nil; i++ {
					_, err = fmt.Fprintln(w, joined.Open[i])
				}
				return err
			})
		}
		if joined.Unmoved != "" {
			s.log.Warnf("%s has no assignment, so the winning move is left out; did the solver get its flag to print one (depqbf --qdo)?", joined.Unmoved)
		}
		return exitFor(joined.Answer.Truth), s.print(func(w io.Writer) error { return qdimacs.WriteAnswer(w, joined.Answer) })
	}
}
