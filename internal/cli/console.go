package cli

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"qprep/internal/driver/schedule"

	"github.com/sirupsen/logrus"
	"golang.org/x/term"
)

// The status line appears after statusDelay, and is redrawn every statusPeriod.
const (
	statusDelay  = time.Second
	statusPeriod = 200 * time.Millisecond
	eraseLine    = "\r\x1b[K"
)

// console is standard error: log lines and, on a terminal, one live status line.
type console struct {
	stream io.Writer
	start  time.Time
	mutex  sync.Mutex
	// status tells who is working, after the time limit and the formula's size, if these are known.
	status  string
	limit   time.Duration
	clauses int
	// solving keeps the techniques from replacing the list of workers.
	solving bool
	shown   bool
	timer   *time.Timer // nil without a status line
}

func newConsole(stream io.Writer, start time.Time, quiet bool) *console {
	c := &console{stream: stream, start: start, status: "reading"}
	if !quiet && isTerminal(stream) && os.Getenv("TERM") != "dumb" {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.timer = time.AfterFunc(statusDelay, c.draw)
	}
	return c
}

func isTerminal(stream any) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

func (c *console) setStatus(format string, args ...any) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.timer != nil {
		c.status = fmt.Sprintf(format, args...)
	}
}

func (c *console) setLimit(limit time.Duration) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.limit = limit
}

func (c *console) setSimplifying(p schedule.Progress) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clauses = p.Clauses
	if !c.solving {
		c.status = "simplifying with " + string(p.Technique)
	}
}

func (c *console) setWorkers(names []string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.solving = true
	c.status = "working: " + strings.Join(names, ", ")
}

func (c *console) draw() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.timer == nil {
		return
	}
	text := fmt.Sprintf("c %.1f s", time.Since(c.start).Seconds())
	if c.limit > 0 {
		text += fmt.Sprintf(" of %g s", c.limit.Seconds())
	}
	if c.clauses > 0 {
		text += fmt.Sprintf(", %d clauses", c.clauses)
	}
	line := []rune(text + ", " + printable(c.status))
	if width, _, err := term.GetSize(int(c.stream.(*os.File).Fd())); err == nil && width > 0 && len(line) >= width {
		line = line[:width-1]
	}
	fmt.Fprint(c.stream, eraseLine, string(line))
	c.shown = true
	c.timer.Reset(statusPeriod)
}

func (c *console) erase() {
	if c.shown {
		fmt.Fprint(c.stream, eraseLine)
		c.shown = false
	}
}

// Write writes log lines above the status line.
func (c *console) Write(p []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	return c.stream.Write(p)
}

// close ends the status line, as must happen before a result goes to the terminal.
func (c *console) close() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	if c.timer != nil {
		c.timer.Stop()
		c.timer = nil
	}
}

func newLogger(c *console, flags *commonFlags) *logrus.Logger {
	log := logrus.New()
	log.SetOutput(c)
	log.SetFormatter(commentFormatter{})
	log.SetLevel(logrus.WarnLevel + logrus.Level(min(max(flags.verbose, 0), 2)))
	if flags.quiet {
		log.SetLevel(logrus.ErrorLevel)
	}
	return log
}

// commentFormatter makes each entry one QDIMACS comment line.
type commentFormatter struct{}

func (commentFormatter) Format(entry *logrus.Entry) ([]byte, error) {
	prefix := "c "
	if entry.Level <= logrus.WarnLevel {
		prefix += "warning: "
	}
	return []byte(prefix + printable(entry.Message) + "\n"), nil
}

// printable escapes control characters, so that a file name can neither start a
// new line nor steer the terminal.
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
