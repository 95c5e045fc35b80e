package cli

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// seconds is a flag given in seconds or as a duration.
type seconds time.Duration

func (s *seconds) Set(text string) error {
	const longest = 100 * 365 * 24 * time.Hour
	d, err := time.ParseDuration(text)
	if n, plain := strconv.ParseFloat(text, 64); plain == nil && n >= 0 && !strings.ContainsAny(text, "xX_") {
		d = time.Duration(math.Ceil(min(n, longest.Seconds()) * float64(time.Second)))
		err = nil
	}
	if err != nil || d < 0 {
		return errors.New("want seconds (10, 0.5) or a duration (500ms, 2m)")
	}
	*s = seconds(d)
	return nil
}

func (s *seconds) String() string {
	if *s == 0 {
		return "0"
	}
	return time.Duration(*s).String()
}

func (*seconds) Type() string { return "T" }

// size is a flag in bytes. As with ulimit and Slurm, K, M and G are powers of 1024.
type size int64

func (s *size) Set(text string) error {
	const units = "KMGTPE"
	// Commas can only group thousands where they cannot be decimal ones.
	if strings.Contains(text, ",") && !regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3}[bB]?|(,\d{3}){2,}[^\d,.]*)$`).MatchString(text) {
		return errors.New("the comma is ambiguous; write 1.5G or 1500M")
	}
	unit := strings.TrimLeft(text, "0123456789.,")
	n, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSuffix(text, unit), ",", ""), 64)
	unit = strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(unit)), "B")
	for i, letter := range units {
		if unit == string(letter) || unit == string(letter)+"I" {
			n = math.Ldexp(n, 10*(i+1))
			unit = ""
		}
	}
	if err != nil || unit != "" || n >= math.MaxInt64 {
		return errors.New("want a size such as 500M or 2G")
	}
	*s = size(math.Ceil(n))
	return nil
}

func (s *size) String() string { return strconv.FormatInt(int64(*s), 10) }

func (*size) Type() string { return "SIZE" }

// choice is a flag with a fixed set of values.
type choice struct {
	value   string
	allowed []string
}

// defineChoice adds a flag whose default is the first allowed value.
func defineChoice(flags *pflag.FlagSet, name, usage string, allowed ...string) *choice {
	c := &choice{allowed[0], allowed}
	flags.Var(c, name, usage)
	return c
}

func (c *choice) Set(text string) error {
	if !slices.Contains(c.allowed, text) {
		return errors.New("want one of " + strings.Join(c.allowed, ", "))
	}
	c.value = text
	return nil
}

func (c *choice) String() string { return c.value }

func (c *choice) Type() string { return strings.Join(c.allowed, "|") }

// limit is a flag with a number that may be left out.
type limit struct {
	n     int64
	given bool
}

const noLimit = "unlimited"

func (l *limit) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 64)
	if text == noLimit {
		n = math.MaxInt64
		err = nil
	}
	if err != nil || n < 0 {
		return errors.New("want a number that is not negative")
	}
	*l = limit{n, true}
	return nil
}

func (l *limit) String() string { return strconv.FormatInt(l.n, 10) }

func (*limit) Type() string { return "N" }
