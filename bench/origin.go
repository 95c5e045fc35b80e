package bench

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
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

	"qprep/internal/fileio/atomicfile"
)

// originFile has an Origin for each command that has added rows to a folder.
const originFile = "origins.jsonl"

// Origin says how some rows came about.
type Origin struct {
	Version int    `json:"version"`
	Command string `json:"command"`
	Started string `json:"started"`
	// Qprep is the version of qprep, and Programs has the other programs' files with their checksums.
	Qprep    string   `json:"qprep"`
	Programs []string `json:"programs,omitempty"`
	Machine  string   `json:"machine"`
	Shard    Shard    `json:"shard"`
}

// origin describes the plan as it runs here and now.
func (p *Plan) origin() Origin {
	o := Origin{Version: FormatVersion, Command: p.Command, Started: time.Now().UTC().Format(time.RFC3339), Qprep: p.Version, Machine: machine(), Shard: p.Shard}
	for _, program := range slices.Concat(p.Configs, p.Solvers) {
		if program.Kind != Foreign {
			continue
		}
		// Few of these programs have a flag for their version, and a checksum names any build.
		path, _ := exec.LookPath(program.Args[0]) // Validate has found it
		hash := sha256.New()
		if _, err := readWith(path, func(r io.Reader) (int64, error) { return io.Copy(hash, r) }); err == nil {
			o.Programs = append(o.Programs, fmt.Sprintf("%s: %s, SHA-256 %.8x", program.Name, path, hash.Sum(nil)))
		}
	}
	return o
}

// machine names the system, the processor and the memory, as far as they are known.
func machine() string {
	parts := []string{runtime.GOOS + "/" + runtime.GOARCH, fmt.Sprintf("%d cores", runtime.NumCPU())}
	for _, source := range [][2]string{{"/proc/cpuinfo", "model name"}, {"/proc/meminfo", "MemTotal"}} {
		text, _ := os.ReadFile(source[0]) // nothing, if it fails
		for line := range strings.Lines(string(text)) {
			if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == source[1] {
				parts = append(parts, strings.TrimSpace(value))
				break
			}
		}
	}
	return strings.Join(parts, ", ")
}

// addOrigins takes in those of a folder, which has none if an early release made it.
func (r *Results) addOrigins(dir string) error {
	path := filepath.Join(dir, originFile)
	_, err := readWith(path, func(file io.Reader) (_ struct{}, err error) {
		for in := json.NewDecoder(file); in.More() && err == nil; {
			var o Origin
			if err = in.Decode(&o); err == nil && !slices.ContainsFunc(r.origins, func(known Origin) bool { return reflect.DeepEqual(known, o) }) {
				r.origins = append(r.origins, o)
			}
		}
		return struct{}{}, err
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (r *Results) saveOrigins(dir string) error {
	return atomicfile.Write(filepath.Join(dir, originFile), func(w io.Writer) (err error) {
		for _, o := range r.origins {
			err = cmp.Or(err, json.NewEncoder(w).Encode(o))
		}
		return err
	})
}

// MissingShards describes, for each number of shards that some rows came from, those that no
// rows came from.
func (r *Results) MissingShards() (texts []string) {
	present := map[int][]int{}
	for _, o := range r.origins {
		present[o.Shard.Count] = append(present[o.Shard.Count], o.Shard.Index)
	}
	for _, count := range slices.Sorted(maps.Keys(present)) {
		var gaps []string
		last := 0
		for _, index := range append(slices.Sorted(slices.Values(present[count])), count+1) {
			if index == last+2 {
				gaps = append(gaps, strconv.Itoa(last+1))
			} else if index > last+2 {
				gaps = append(gaps, fmt.Sprintf("%d-%d", last+1, index-1))
			}
			last = index
		}
		if len(gaps) > 0 {
			texts = append(texts, fmt.Sprintf("of %d shards, these are missing: %s", count, strings.Join(gaps, ", ")))
		}
	}
	return texts
}

// setup returns what a reader needs to repeat the runs.
func (r *Results) setup() table {
	t := table{Title: "Setup", Rows: [][]string{{"what", "value"}}, text: true}
	add := func(what, value string) {
		if row := []string{what, plain(value)}; !slices.ContainsFunc(t.Rows, func(known []string) bool { return slices.Equal(known, row) }) {
			t.Rows = append(t.Rows, row)
		}
	}
	for _, o := range r.origins {
		add("command", o.Command)
	}
	for _, o := range r.origins {
		add("date", strings.Split(o.Started, "T")[0])
		add("machine", o.Machine)
		add("version", "qprep "+o.Qprep)
		for _, program := range o.Programs {
			add("version", program)
		}
	}
	for _, row := range r.Rows() {
		memory := "no memory limit"
		if row.Limits.Bytes > 0 {
			memory = fmt.Sprintf("%d MiB for each process", row.Limits.Bytes>>20)
		}
		add("limits", fmt.Sprintf("%g s for a configuration, %g s for a solver, %s", row.Limits.Seconds, row.Limits.SolverSeconds, memory))
		add("configuration", strings.TrimSuffix(row.Config+": "+row.Command, ": "))
		for _, name := range slices.Sorted(maps.Keys(row.Solvers)) {
			add("solver", name+": "+row.Solvers[name].Command)
		}
	}
	for _, text := range r.MissingShards() {
		add("incomplete", text)
	}
	return t
}
