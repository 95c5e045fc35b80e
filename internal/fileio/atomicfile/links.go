package atomicfile

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"sync"
)

// noDescriptor is what descriptorAt returns for an ordinary path.
const noDescriptor = -1

// descriptorPath returns a regular expression that matches /dev/fd/N and /proc/PID/fd/N. The two
// capture groups are PID and N.
var descriptorPath = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)
})

// IsDescriptor reports whether a path leads to an open file descriptor, as /dev/stdout does. Create
// writes to such a path directly, without a temporary file.
func IsDescriptor(path string) bool {
	descriptor, _ := descriptorAt(followLinks(path))
	return descriptor != noDescriptor
}

// descriptorAt returns the file descriptor that a path such as /dev/fd/3 names, and whether the
// descriptor belongs to this process. The path's folder must be free of symbolic links.
func descriptorAt(path string) (descriptor int, own bool) {
	groups := descriptorPath().FindStringSubmatch(path)
	if groups == nil {
		return noDescriptor, false
	}
	descriptor, err := strconv.Atoi(groups[2])
	if err != nil {
		return noDescriptor, false
	}
	process := groups[1]
	return descriptor, process == "" || process == strconv.Itoa(os.Getpid())
}

// followLinks follows symbolic links from `path`, and returns the final path, which need not exist.
// A caller that replaces the file at the final path leaves the links intact. A path that names a
// file descriptor, such as /dev/fd/3, is not followed further.
func followLinks(path string) string {
	const maxLinks = 40
	if dir, err := os.Getwd(); err == nil && !filepath.IsAbs(path) && runtime.GOOS != "windows" {
		path = dir + "/" + path
	}
	for range maxLinks {
		// The path is split without filepath.Clean. Clean would cancel a ".." against the name
		// before it, which is wrong if that name is a symbolic link.
		dir, name := filepath.Split(path)
		if dir, err := filepath.EvalSymlinks(dir); err == nil {
			path = filepath.Join(dir, name)
		}
		descriptor, _ := descriptorAt(path)
		target, err := os.Readlink(path)
		if err != nil || descriptor != noDescriptor {
			break
		}
		if !filepath.IsAbs(target) {
			target = filepath.Dir(path) + string(filepath.Separator) + target
		}
		path = target
	}
	return path
}
