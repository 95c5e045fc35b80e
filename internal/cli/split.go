package cli

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/driver"
	"qprep/internal/split"
	"qprep/qdimacs"
)

const maxParts = 1 << 20

func defineSplit(flags *pflag.FlagSet) action {
	parts := flags.Int("parts", 64, "write at most `N` parts")
	r := defineRunFlags(flags)
	return func(s *invocation, operands []string) (Exit, error) {
		switch {
		case len(operands) != 2:
			return 0, usagef("split takes a formula and a folder")
		case *parts < 1 || *parts > maxParts:
			return 0, usagef("--parts must be from 1 to %d", maxParts)
		case r.out != "" || r.outer != "" || r.proof != "":
			return 0, usagef("split takes no -o, --map or --qrat; " +
				"it writes only its folder, from which 'qprep join' gives the input's answer")
		}
		return s.split(r, *parts, operands[0], operands[1])
	}
}

// split divides the formula in the input file into subformulas that can be solved separately, and
// writes them to the directory `dir`. `parts` is the maximum number of subformulas.
func (s *invocation) split(r *runFlags, parts int, in, dir string) (Exit, error) {
	options, err := r.options(s)
	if err != nil {
		return 0, err
	}
	options.ToQBF = r.flags.Changed("to")
	options.ToCircuit = r.to.value == "qcir"
	created, err := s.createAll(r.inputs(in), "", r.stats)
	if err != nil {
		return 0, err
	}
	s.endIfTooShort(in, r.timeout)
	digest := sha256.New()
	p, err := s.readFormula(in, *r.read, digest)
	if err != nil {
		return 0, err
	}
	s.mustLinearize = options.ToQBF && p.IsDQBF()
	options.Assume, err = s.literals(p, "assume", r.assume)
	if err != nil {
		return 0, err
	}
	origin := split.Origin{SHA256: hex.EncodeToString(digest.Sum(nil)), Flags: r.shapingFlags(options.Assume)}
	finished, truth, err := split.Finished(dir, origin)
	if err != nil {
		return 0, withPath(err)
	}
	if finished {
		s.log.Infof("%s already holds this split", dir)
		return exitFor(truth), nil
	}

	limit := time.Duration(r.timeout)
	ctx, cancel := s.withTimeout(limit, min(time.Duration(parts)*timeToWrite(p, ""), limit/4))
	defer cancel()
	showParts := func(parts int) { s.console.setStatus("%s so far", counted(parts, "part")) }
	cut, stats, err := driver.Split(ctx, p, parts, options, showParts)
	if err != nil {
		return 0, s.blame(err, in, nil)
	}
	addScript(cut.Root.Maps[0], p, options.Assume)
	s.deadline.lift()
	s.console.close()
	if err := s.report(stats, created[0]); err != nil {
		return 0, err
	}
	written, err := split.Write(dir, cut, origin)
	if err != nil {
		return 0, withPath(err)
	}
	s.log.Infof("wrote %s to %s", counted(written, "part"), dir)
	return exitFor(stats.Status), nil
}

// shapingFlags returns the flags that affect the output of `qprep split`, in a canonical order and
// spelling. They are recorded in the output directory, so that a repeated call can recognise a
// finished split.
func (r *runFlags) shapingFlags(assumed []qdimacs.Lit) []string {
	flags := []string{}
	r.flags.Visit(func(f *pflag.Flag) {
		value := f.Value.String()
		switch f.Name {
		case "stats", "threads", "verbose", "quiet":
		case "assume":
			flags = append(flags, fmt.Sprint("--assume=", assumed))
		case "to", "only": // giving one of these differs from leaving it out, even with the default value
			flags = append(flags, "--"+f.Name+"="+value)
		default:
			if value != f.DefValue {
				flags = append(flags, "--"+f.Name+"="+value)
			}
		}
	})
	slices.Sort(flags)
	return flags
}
