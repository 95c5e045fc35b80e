package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
)

// shell runs a script in the checkout, with the variable DIR set, and returns what it prints.
func shell(t *testing.T, dir, script string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), oracle.Tool(t, "bash"), "-ec", script)
	cmd.Dir = ".."
	cmd.Env = append(os.Environ(), "DIR="+dir, "PYTHONDONTWRITEBYTECODE=1")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return string(out)
}

func TestCPrograms(t *testing.T) {
	oracle.Slow(t)
	for _, tool := range []string{"cc", "make", "pkg-config"} {
		oracle.Tool(t, tool)
	}
	got := shell(t, t.TempDir(), `make -s -C capi install PREFIX="$DIR" BUILD="$DIR/build"
		export PKG_CONFIG_PATH="$DIR/lib/pkgconfig"
		for program in examples/*.c capi/testdata/*.c; do
			cc -std=c99 -Wall -Wextra -Werror -Wno-unused-value $program \
				$(pkg-config --cflags --libs qprep) -Wl,-rpath,"$DIR/lib" -o "$DIR/program"
			"$DIR/program"
		done
		[ "$(uname)" != Linux ] || nm -D --defined-only "$DIR"/lib/libqprep.so | sed '/ qprep_/d'`)
	const want = "a winning move has 1\n2 moves win\n-1 loses\nthe mask is 15\ndone\nmodelled\ncomputed\n"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPythonPackage(t *testing.T) {
	oracle.Slow(t)
	oracle.Tool(t, "cc")
	oracle.Tool(t, "python3")
	install := `python3 -m pip install -q --no-index --target "$DIR" ./python`
	// Without pip the wheel is built and unpacked as pip would do it.
	if exec.CommandContext(t.Context(), "python3", "-m", "pip", "--version").Run() != nil {
		install = `python3 -m zipfile -e "$DIR/$(python3 python/build_backend.py "$DIR")" "$DIR"`
	}
	const test = `PYTHONPATH="$DIR" python3 -m unittest discover -s python/tests`
	got := shell(t, t.TempDir(), install+"; "+test)
	if !strings.HasSuffix(got, "\nOK\n") || strings.Contains(got, "Ran 0 tests") {
		t.Error(got)
	}
}
