package cli

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/sirupsen/logrus"
)

func newLogger(c *console, flags *commonFlags) *logrus.Logger {
	log := logrus.New()
	log.SetOutput(c)
	log.SetFormatter(commentFormatter{})
	switch {
	case flags.quiet:
		log.SetLevel(logrus.ErrorLevel)
	case flags.verbose <= 0:
		log.SetLevel(logrus.WarnLevel)
	case flags.verbose == 1:
		log.SetLevel(logrus.InfoLevel)
	default:
		log.SetLevel(logrus.DebugLevel)
	}
	return log
}

// commentFormatter makes each log entry one QDIMACS comment line.
type commentFormatter struct{}

func (commentFormatter) Format(entry *logrus.Entry) ([]byte, error) {
	prefix := "c "
	if entry.Level <= logrus.WarnLevel {
		prefix += "warning: "
	}
	return []byte(prefix + printable(entry.Message) + "\n"), nil
}

// printable escapes control characters, so that a file name can neither start a new line nor steer
// the terminal.
func printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
