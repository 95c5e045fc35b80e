package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
)

// The status line appears after statusDelay, and is redrawn every statusPeriod.
const (
	statusDelay  = time.Second
	statusPeriod = 200 * time.Millisecond
	eraseLine    = "\r\x1b[K"
)

// console wraps standard error, to which the log is written. On a terminal it also shows one live
// status line, such as "c 2.4 s of 10 s, input of 800 variables and 3700 clauses, simplifying with
// ve".
type console struct {
	stream io.Writer
	start  time.Time

	mutex sync.Mutex // guards the fields below
	// timer redraws the status line. It is nil if the status line is disabled or has been closed.
	timer *time.Timer
	// shown is true while the status line is on the screen.
	shown bool
	// `limit`, `size` and `activity` are the parts of the status line. `limit` and `size` may be
	// unset.
	limit    time.Duration
	size     string
	activity string
	// solving is true once the status line shows the names of the solving engines. From then on,
	// the names of preprocessing techniques are no longer stored in `activity`, so they do not
	// replace the engines' names.
	solving bool
}

func newConsole(stream io.Writer, start time.Time, quiet bool) *console {
	c := &console{stream: stream, start: start, activity: "reading"}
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

// update calls `change` while holding the mutex. The caller passes a function that modifies the
// status line. update does nothing if the status line is disabled.
func (c *console) update(change func()) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.timer != nil {
		change()
	}
}

func (c *console) setStatus(format string, args ...any) {
	c.update(func() { c.activity = fmt.Sprintf(format, args...) })
}

func (c *console) setLimit(limit time.Duration) { c.update(func() { c.limit = limit }) }

// setSize shows the size of the input formula in the terminal's status line. Only the first call
// has an effect. Later calls pass derived formulas, such as the CNF of a circuit, and their sizes
// would confuse the user.
func (c *console) setSize(p *problem.Problem) {
	c.update(func() {
		if c.size == "" {
			c.size = "input of " + describeInput(p)
		}
	})
}

// describeInput returns the size of a formula in the terms of its format.
func describeInput(p *problem.Problem) string {
	variables := 0
	for _, block := range p.Blocks() {
		variables += len(block.Vars)
	}
	if p.IsCircuit() {
		return counted(variables, "variable") + " and " + counted(len(p.Gates), "gate")
	}
	return counted(variables, "variable") + " and " + counted(p.Matrix.Len(), "clause")
}

// counted returns a number with its noun, as in "1 clause" and "2 clauses".
func counted[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (c *console) setTechnique(technique schedule.Technique) {
	c.update(func() {
		if !c.solving {
			c.activity = "simplifying with " + string(technique)
		}
	})
}

func (c *console) setWorkers(names []string) {
	c.update(func() {
		c.solving = true
		c.activity = "solving with " + strings.Join(names, ", ")
	})
}

// statusLine returns the text of the terminal's live status line. The caller must hold c.mutex.
func (c *console) statusLine() string {
	text := fmt.Sprintf("c %.1f s", time.Since(c.start).Seconds())
	if c.limit > 0 {
		text += fmt.Sprintf(" of %g s", c.limit.Seconds())
	}
	if c.size != "" {
		text += ", " + c.size
	}
	return text + ", " + printable(c.activity)
}

func (c *console) draw() {
	c.update(func() {
		line := []rune(c.statusLine())
		// The line is truncated to the terminal's width, because the escape sequence that erases it
		// would clear only the last row of a wrapped line.
		if width := c.width(); width > 0 && len(line) >= width {
			line = line[:width-1]
		}
		tell(c.stream, eraseLine+string(line))
		c.shown = true
		c.timer.Reset(statusPeriod)
	})
}

// width returns the columns of the terminal, or zero if they are unknown.
func (c *console) width() int {
	file, isFile := c.stream.(*os.File)
	if !isFile {
		return 0
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil {
		return 0
	}
	return width
}

// erase takes the status line off the screen. The caller holds the mutex.
func (c *console) erase() {
	if c.shown {
		tell(c.stream, eraseLine)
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

// close ends the status line. Call it before a result goes to the terminal.
func (c *console) close() {
	c.update(func() {
		c.erase()
		c.timer.Stop()
		c.timer = nil
	})
}
