// Package version reports the version of this build of qprep.
package version

import (
	"runtime/debug"
	"strings"
)

// release is the version number of a released build, and is empty in other builds. The builds of a
// release and of the Python package set it with a linker flag.
var release string

// String returns the name of the release, or else the version that Go derives from the commit.
func String() string {
	if release != "" {
		return release
	}
	build, known := debug.ReadBuildInfo()
	if known && strings.HasPrefix(build.Main.Version, "v") {
		return build.Main.Version[1:]
	}
	return "devel"
}
