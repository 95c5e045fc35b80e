// Package limits finds the memory limits that clusters and containers set, and turns
// running into one into an error.
package limits

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// ErrExceeded is the error of a run that needed more memory than the system allows.
var ErrExceeded = errors.New("out of memory under the limit of ulimit or of the cgroup; raise the limit")

// Smallest returns the smallest of some limits, of which zero is none.
func Smallest(limits ...int64) (smallest int64) {
	for _, limit := range limits {
		if limit > 0 && (smallest == 0 || limit < smallest) {
			smallest = limit
		}
	}
	return smallest
}

// cgroupLimit returns the smallest memory limit of the process's cgroups and their
// ancestors, or zero. Slurm sets it on the job, some levels above the task. Past a
// soft limit the kernel only slows a process down, so these count only if asked for.
func cgroupLimit(root fs.FS, soft bool) (limit int64) {
	files := []string{"memory.max"}
	if soft {
		files = append(files, "memory.high")
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // none, if it fails
	mounts, _ := fs.ReadFile(root, "proc/self/mountinfo")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			limit = Smallest(limit, hierarchy{"cgroup2", "", files}.limit(root, string(mounts), fields[2]))
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			limit = Smallest(limit, hierarchy{"cgroup", "memory", []string{"memory.limit_in_bytes"}}.limit(root, string(mounts), fields[2]))
		}
	}
	return limit
}

// hierarchy is a version of cgroups.
type hierarchy struct {
	fileSystem, option string
	files              []string
}

func (h hierarchy) limit(root fs.FS, mounts, group string) (limit int64) {
	const unlimited = 1 << 60 // version 1 writes a huge number, version 2 a word
	for line := range strings.Lines(mounts) {
		place, kind, _ := strings.Cut(line, " - ")
		at := strings.Fields(place)
		of := strings.Fields(kind)
		if len(at) < 5 || len(of) < 3 || of[0] != h.fileSystem || h.option != "" && !slices.Contains(strings.Split(of[2], ","), h.option) {
			continue
		}
		// A container may see only its own part of the hierarchy.
		for dir := path.Join("/", strings.TrimPrefix(group, at[3])); ; dir = path.Dir(dir) {
			for _, name := range h.files {
				text, _ := fs.ReadFile(root, path.Join(".", at[4], dir, name)) // no number, if it fails
				if n, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && n < unlimited {
					limit = Smallest(limit, n)
				}
			}
			if dir == "/" {
				break
			}
		}
	}
	return limit
}
