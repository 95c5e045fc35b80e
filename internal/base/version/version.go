// Package version says which qprep this is.
package version

import (
	"cmp"
	"runtime/debug"
	"strings"
)

// release is set by the builds of a release and of the Python package.
var release string

// String returns the name of the release, or else the version that Go derives from the commit.
func String() string {
	if build, known := debug.ReadBuildInfo(); release == "" && known && strings.HasPrefix(build.Main.Version, "v") {
		return build.Main.Version[1:]
	}
	return cmp.Or(release, "devel")
}
