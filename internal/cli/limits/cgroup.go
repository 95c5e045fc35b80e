// Package limits finds the memory limits that clusters and containers set. It makes a run that
// reaches such a limit end with an error message instead of a crash. It also reads the CPU time of
// the process.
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
var ErrExceeded = errors.New("out of memory under the limit that ulimit or the cgroup sets; raise the limit")

// Smallest returns the smallest of some limits, where zero stands for no limit.
func Smallest(limits ...int64) (smallest int64) {
	for _, limit := range limits {
		if limit > 0 && (smallest == 0 || limit < smallest) {
			smallest = limit
		}
	}
	return smallest
}

// hierarchy describes how one version of cgroups is mounted, and which files hold its limits.
type hierarchy struct {
	fileSystem string
	// option is the mount option that marks the memory controller. Version 2 has none.
	option string
	files  []string
}

// cgroupLimit returns the smallest memory limit of the process's cgroups and their ancestors, or
// zero if there is no limit. Ancestors count because Slurm sets the limit on a job's cgroup, and
// runs the process in a descendant of that cgroup. If `soft` is true, the limit memory.high counts
// too, although exceeding it only slows the process down.
func cgroupLimit(root fs.FS, soft bool) (limit int64) {
	version1 := hierarchy{fileSystem: "cgroup", option: "memory", files: []string{"memory.limit_in_bytes"}}
	version2 := hierarchy{fileSystem: "cgroup2", files: []string{"memory.max"}}
	if soft {
		version2.files = append(version2.files, "memory.high")
	}
	mounts := textOrNothing(root, "proc/self/mountinfo")
	for line := range strings.Lines(textOrNothing(root, "proc/self/cgroup")) {
		// Each line of /proc/self/cgroup has the form ID:CONTROLLERS:GROUP. For cgroups version 2,
		// CONTROLLERS is empty.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			limit = Smallest(limit, version2.limit(root, mounts, fields[2]))
		case listHas(fields[1], "memory"):
			limit = Smallest(limit, version1.limit(root, mounts, fields[2]))
		}
	}
	return limit
}

// limit returns the smallest memory limit of the cgroup `group` and its ancestors. `mounts` is the
// content of /proc/self/mountinfo.
func (h hierarchy) limit(root fs.FS, mounts, group string) (limit int64) {
	for line := range strings.Lines(mounts) {
		m, valid := parseMount(line)
		if !valid || m.fileSystem != h.fileSystem || h.option != "" && !listHas(m.options, h.option) {
			continue
		}
		// In a container, the mount may show only a subtree of the cgroup hierarchy. So the root of
		// that subtree is stripped from the cgroup's path.
		dir := path.Join("/", strings.TrimPrefix(group, m.root))
		for {
			for _, name := range h.files {
				limit = Smallest(limit, readLimit(root, path.Join(".", m.point, dir, name)))
			}
			if dir == "/" {
				break
			}
			dir = path.Dir(dir)
		}
	}
	return limit
}

// mount is one parsed line of /proc/self/mountinfo. `root` is a directory within the mounted file
// system, and `point` is the path at which that directory is mounted.
type mount struct{ root, point, fileSystem, options string }

func parseMount(line string) (m mount, valid bool) {
	before, after, _ := strings.Cut(line, " - ")
	place := strings.Fields(before)
	kind := strings.Fields(after)
	if len(place) < 5 || len(kind) < 3 {
		return mount{}, false
	}
	return mount{root: place[3], point: place[4], fileSystem: kind[0], options: kind[2]}, true
}

// readLimit returns the memory limit that a cgroup file contains, in bytes. It returns zero if the
// file sets no limit.
func readLimit(root fs.FS, name string) int64 {
	const unlimited = 1 << 60 // version 1 writes a huge number, and version 2 writes "max"
	limit, err := strconv.ParseInt(strings.TrimSpace(textOrNothing(root, name)), 10, 64)
	if err != nil || limit >= unlimited {
		return 0
	}
	return limit
}

// textOrNothing returns a file's text, or "" if it cannot be read. Which files exist depends on the
// system, and a missing file sets no limit.
func textOrNothing(root fs.FS, name string) string {
	text, err := fs.ReadFile(root, name)
	if err != nil {
		return ""
	}
	return string(text)
}

func listHas(list, item string) bool { return slices.Contains(strings.Split(list, ","), item) }
