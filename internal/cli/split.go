package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"

	"qprep/internal/driver"
	"qprep/internal/split"
	"qprep/qdimacs"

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
	in := operands[0]
	dir := operands[1]
	options, err := r.options(s)
	if err != nil {
		return 0, err
	}
	options.ToQBF = r.flags.Changed("to")
	options.ToCircuit = r.to.value == "qcir"
	stats, err := s.createAll(r.inputs(in), "", r.stats)
	if err != nil {
		return 0, err
	}
	s.endIfTooShort(in, r.timeout)
	digest := sha256.New()
	p, err := s.readFormula(in, *r.read, digest)
	if err == nil {
		options.Assume, err = s.literals(p, "assume", r.assume)
	}
	if err != nil {
		return 0, err
	}
	origin := split.Origin{SHA256: fmt.Sprintf("%x", digest.Sum(nil)), Flags: r.shapingFlags(options.Assume)}
	if finished, truth, err := split.Finished(dir, origin); finished || err != nil {
		return exitFor(truth), withPath(err)
	}
	limit := time.Duration(r.timeout)
	ctx, cancel := s.withTimeout(limit, min(time.Duration(parts)*timeToWrite(p, ""), limit/4))
	defer cancel()
	cut, report, err := driver.Split(ctx, p, parts, options, func(parts int) { s.console.setStatus("%d parts", parts) })
	if err != nil {
		return 0, s.blame(err, in, nil)
	}
	s.deadline.lift()
	s.console.close()
	written, err := split.Write(dir, cut, origin)
	if err = cmp.Or(withPath(err), s.report(report, stats[0])); err != nil {
		return 0, err
	}
	s.log.Infof("%d parts in %s", written, dir)
	return exitFor(report.Status), s.commit()
}

// shapingFlags returns the flags that can change what split writes, unless they have their defaults.
func (r *runFlags) shapingFlags(assumed []qdimacs.Lit) []string {
	flags := []string{}
	r.flags.Visit(func(f *pflag.Flag) {
		switch value := f.Value.String(); {
		case f.Name == "assume":
			flags = append(flags, fmt.Sprint("--assume=", assumed))
		case slices.Contains([]string{"stats", "verbose", "quiet"}, f.Name):
		case value != f.DefValue || f.Name == "to" || f.Name == "only":
			flags = append(flags, "--"+f.Name+"="+value)
		}
	})
	slices.Sort(flags)
	return flags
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
		folder, err := split.Open(operands[0])
		if err != nil {
			return 0, withPath(err)
		}
		joined, err := folder.Join(context.Background())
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
