package schedule

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

var knobs = func() map[string]int {
	m := map[string]int{}
	for _, kv := range strings.Split(os.Getenv("K"), ",") {
		if k, v, ok := strings.Cut(kv, "="); ok {
			m[k], _ = strconv.Atoi(v)
		}
	}
	return m
}()

func knob(name string, value int) int {
	if v, ok := knobs[name]; ok {
		return v
	}
	return value
}

var t0 = time.Now()

func trace(r *Run, s *step, size int) {
	if knob("trace", 0) > 1 {
		note(r, fmt.Sprintf("  %s %+d credit %d", s.account.Name, r.size()-size, s.credit/1000))
	}
}

func note(r *Run, what string) {
	if knob("trace", 0) > 0 {
		fmt.Fprintf(os.Stderr, "%.2f %dM %s %v\n", time.Since(t0).Seconds(), r.F.Meter.Used()/1e6, what, r.F.Counts())
	}
}
