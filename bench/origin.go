package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Origin describes one command that added rows to a results folder.
type Origin struct {
	Version int    `json:"version"`
	Command string `json:"command"`
	Started string `json:"started"`
	// Qprep is the version of qprep.
	Qprep string `json:"qprep"`
	// Programs gives the path and the checksum of each measured executable other than qprep.
	Programs []string `json:"programs,omitempty"`
	Machine  string   `json:"machine"`
	Shard    Shard    `json:"shard"`
}

// origin returns a record of the command, the time, the machine and the executables, for a
// benchmark run that starts now.
func (p *Plan) origin() Origin {
	o := Origin{
		Version: FormatVersion,
		Command: p.Command,
		Started: time.Now().UTC().Format(time.RFC3339),
		Qprep:   p.Version,
		Machine: describeMachine(),
		Shard:   p.Shard,
	}
	for _, program := range slices.Concat(p.Configs, p.Solvers) {
		if program.Kind == Foreign {
			o.Programs = append(o.Programs, program.Name+": "+describeExecutable(program.Args[0]))
		}
	}
	return o
}

// describeExecutable returns the path and the checksum of an executable. The checksum identifies
// the build, because few QBF tools print a version.
func describeExecutable(name string) string {
	path, err := exec.LookPath(name)
	if err != nil {
		return err.Error()
	}
	hash, err := readFile(path, checksum)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s, SHA-256 %.16s", path, hash)
}

// describeMachine names the system, and on Linux also the processor and the memory size.
func describeMachine() string {
	parts := []string{
		runtime.GOOS + "/" + runtime.GOARCH,
		fmt.Sprintf("%d cores", runtime.NumCPU()),
		procValue("/proc/cpuinfo", "model name"),
		procValue("/proc/meminfo", "MemTotal"),
	}
	return strings.Join(filter(parts, isNotEmpty), ", ")
}

func isNotEmpty(text string) bool { return text != "" }

// procValue returns the value of the first line "key: value" in a file, or "" if it has none.
func procValue(path, key string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		return ""
	}
	for line := range strings.Lines(string(text)) {
		name, value, _ := strings.Cut(line, ":")
		if strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// loadOrigins reads the records of the commands that filled a results folder, and adds them to r.
// Folders from early releases have no such records, which is not an error.
func (r *Results) loadOrigins(dir string) error {
	path := filepath.Join(dir, originFile)
	origins, err := readFile(path, readOrigins)
	if unlessMissing(err) != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for _, o := range origins {
		isSame := func(known Origin) bool { return reflect.DeepEqual(known, o) }
		if !slices.ContainsFunc(r.origins, isSame) {
			r.origins = append(r.origins, o)
		}
	}
	return nil
}

func readOrigins(r io.Reader) ([]Origin, error) {
	var origins []Origin
	in := json.NewDecoder(r)
	for in.More() {
		var o Origin
		if err := in.Decode(&o); err != nil {
			return nil, err
		}
		origins = append(origins, o)
	}
	return origins, nil
}

func (r *Results) saveOrigins(dir string) error {
	return saveLines(filepath.Join(dir, originFile), r.origins)
}

// MissingShards returns messages that list the missing shards. A benchmark set can be measured in
// several pieces, called shards. A shard is missing if its results have not been merged into r.
func (r *Results) MissingShards() []string {
	indicesByCount := map[int][]int{}
	for _, o := range r.origins {
		indicesByCount[o.Shard.Count] = append(indicesByCount[o.Shard.Count], o.Shard.Index)
	}
	var messages []string
	for _, count := range slices.Sorted(maps.Keys(indicesByCount)) {
		if gaps := missingRanges(indicesByCount[count], count); gaps != "" {
			messages = append(messages, fmt.Sprintf("of %d shards, these are missing: %s", count, gaps))
		}
	}
	return messages
}

// missingRanges lists the numbers from 1 to count that are not present, as in "2, 5-7".
func missingRanges(present []int, count int) string {
	var ranges []string
	first := 1
	for _, index := range append(slices.Sorted(slices.Values(present)), count+1) {
		last := index - 1
		if first == last {
			ranges = append(ranges, strconv.Itoa(first))
		} else if first < last {
			ranges = append(ranges, fmt.Sprintf("%d-%d", first, last))
		}
		first = index + 1
	}
	return strings.Join(ranges, ", ")
}

func (l Limits) describe() string {
	memory := "no memory limit"
	if l.Bytes > 0 {
		memory = fmt.Sprintf("%d MiB for each process", l.Bytes>>20)
	}
	return fmt.Sprintf("%g s for a configuration, %g s for a solver, %s", l.Seconds, l.SolverSeconds, memory)
}

// setupTable returns a table of the commands, versions, machines and limits that someone needs to
// repeat the benchmark.
func (r *Results) setupTable() table {
	t := table{id: "setup", title: "Setup", header: words("what", "value"), textColumns: 2}
	listed := map[string]bool{}
	add := func(what, value string) {
		if !listed[what+value] {
			listed[what+value] = true
			t.add(word(what), name(value))
		}
	}
	for _, o := range r.origins {
		add("command", o.Command)
	}
	for _, o := range r.origins {
		date, _, _ := strings.Cut(o.Started, "T")
		add("date", date)
		add("machine", o.Machine)
		add("version", "qprep "+o.Qprep)
		for _, program := range o.Programs {
			add("version", program)
		}
	}
	for _, row := range r.Rows() {
		add("limits", row.Limits.describe())
		add("configuration", strings.TrimSuffix(row.Config+": "+row.Command, ": "))
		for _, solver := range slices.Sorted(maps.Keys(row.Solvers)) {
			add("solver", solver+": "+row.Solvers[solver].Command)
		}
	}
	for _, message := range r.MissingShards() {
		add("incomplete", message)
	}
	return t
}
