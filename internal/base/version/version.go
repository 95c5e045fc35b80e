// Package version says which qprep this is.
package version

import (
	"runtime/debug"
	"strings"
)

// release is set through the linker, by the builds of a release and of the Python package.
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
