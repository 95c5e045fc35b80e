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

// seconds is the value of a flag that is given in seconds or as a duration.
type seconds time.Duration

func (s *seconds) Set(text string) error {
	const longest = 100 * 365 * 24 * time.Hour
	// ParseFloat also accepts hexadecimal numbers and underscores. In a time limit these are
	// probably typos, so the condition below rejects them.
	number, err := strconv.ParseFloat(text, 64)
	if err == nil && number >= 0 && !strings.ContainsAny(text, "xX_") {
		*s = seconds(math.Ceil(min(number, longest.Seconds()) * float64(time.Second)))
		return nil
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return errors.New("give seconds (10, 0.5) or a duration (500ms, 2m)")
	}
	*s = seconds(duration)
	return nil
}

func (s *seconds) String() string {
	if *s == 0 {
		return "0"
	}
	return time.Duration(*s).String()
}

func (*seconds) Type() string { return "T" }

// size is the value of a flag that gives a number of bytes. The suffixes K, M and G are powers of
// 1024, as in ulimit and Slurm.
type size int64

func (s *size) Set(text string) error {
	if strings.Contains(text, ",") && !commasGroupThousands(text) {
		return errors.New("the comma is ambiguous; write 1.5G or 1500M")
	}
	unit := strings.TrimLeft(text, "0123456789.,")
	digits := strings.ReplaceAll(strings.TrimSuffix(text, unit), ",", "")
	number, err := strconv.ParseFloat(digits, 64)
	bytes, known := bytesIn(unit)
	if err != nil || !known || number*bytes >= math.MaxInt64 {
		return errors.New("give a size such as 500M or 2G")
	}
	*s = size(math.Ceil(number * bytes))
	return nil
}

// commasGroupThousands reports whether the commas in a memory size are certainly thousands
// separators, and cannot be a decimal comma. Each comma must be followed by three digits. In
// addition there must be several commas, as in 1,000,000K, or the unit must be bytes, as in 1,500.
func commasGroupThousands(text string) bool {
	return regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3}[bB]?|(,\d{3}){2,}[^\d,.]*)$`).MatchString(text)
}

// bytesIn returns the size of a unit such as "", "B", "k", "MB" or "GiB".
func bytesIn(unit string) (bytes float64, known bool) {
	unit = strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(unit)), "B")
	for i, letter := range "KMGTPE" {
		if unit == string(letter) || unit == string(letter)+"I" {
			return math.Ldexp(1, 10*(i+1)), true
		}
	}
	return 1, unit == ""
}

func (s *size) String() string { return strconv.FormatInt(int64(*s), 10) }

func (*size) Type() string { return "SIZE" }

// enumValue is the value of a flag with a fixed set of values.
type enumValue struct {
	value   string
	allowed []string
}

// defineChoice defines a flag that accepts only the values in `allowed`. The first of these values
// is the default.
func defineChoice(flags *pflag.FlagSet, name, usage string, allowed ...string) *enumValue {
	c := &enumValue{value: allowed[0], allowed: allowed}
	flags.Var(c, name, usage)
	return c
}

func (c *enumValue) Set(text string) error {
	if !slices.Contains(c.allowed, text) {
		return errors.New("give one of " + strings.Join(c.allowed, ", "))
	}
	c.value = text
	return nil
}

func (c *enumValue) String() string { return c.value }

func (c *enumValue) Type() string { return strings.Join(c.allowed, "|") }

// limit is the value of a flag that takes an optional maximum, as in --all (no maximum) and
// --all=5.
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
		return errors.New("give a number that is not negative")
	}
	*l = limit{n: n, given: true}
	return nil
}

func (l *limit) String() string { return strconv.FormatInt(l.n, 10) }

func (*limit) Type() string { return "N" }
