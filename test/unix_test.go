//go:build unix

package test

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// shell runs a script in which $QPREP is the program.
func (w workspace) shell(script string) outcome { return w.start(w.command("sh", "-c", script))() }

func TestAClosedPipeEndsQuietly(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", large())
	got := w.shell(`{ "$QPREP" --only= in; echo "exit $?" >&2; } | head -c 5`)
	w.equal(got.stdout+got.stderr, "p cnfexit 0\n")
}

func TestSpecialDestinationsAreWrittenInPlace(t *testing.T) {
	w := newWorkspace(t)
	got := w.shell(`mkfifo pipe; "$QPREP" guess.qdimacs pipe & cat pipe; wait; test -p pipe || echo replaced
		echo old >file; chmod 640 file; ln -s file link; "$QPREP" guess.qdimacs link
		test -L link && cat file; ls -l file | cut -c1-10
		echo kept >log; "$QPREP" guess.qdimacs /dev/stdout >>log; cat log`)
	w.equal(got.stdout+got.stderr, standardFalse+standardFalse+"-rw-r-----\nkept\n"+standardFalse)
}

func onLinux(t *testing.T) workspace {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux")
	}
	return newWorkspace(t)
}

func TestAFullDiskLeavesNothingPartial(t *testing.T) {
	w := onLinux(t)
	w.write("in", large())
	for _, name := range []string{"out", "map", "proof"} {
		w.write(name, "precious")
	}
	before := w.files()
	for _, full := range []string{"--output", "--map", "--qrat"} {
		w.refused(1, "/dev/full: no space left", "", "in", "--effort=fast", "--output=out", "--map=map",
			"--qrat=proof", full+"=/dev/full")
	}
	// A limit on file size makes a regular file fail half way.
	if got := w.shell(`trap '' XFSZ; ulimit -f 8; "$QPREP" --only= in -o out --map=map`); got.exit != 1 {
		t.Errorf("%+v", got)
	}
	w.equal(w.read("out")+w.read("map")+w.read("proof"), strings.Repeat("precious", 3))
	w.equal(w.files(), before)
}

func TestAKillLeavesNothingPartial(t *testing.T) {
	w := onLinux(t)
	w.write("proof", "precious")
	// The report goes to a pipe that nobody empties, so that qprep is stuck after
	// writing the proof and the map, and before making them appear.
	if err := syscall.Mkfifo(w.path("pipe"), 0o600); err != nil {
		t.Fatal(err)
	}
	w.write("in", oracle.Text(generate.Large(generate.Chains, 200000)))
	before := w.files()
	cmd := w.command(w.qprep, "--only=pure", "in", "out", "--qrat=proof", "--map=map", "--stats=pipe")
	wait := w.start(cmd)
	pipe, err := os.Open(w.path("pipe"))
	if err == nil {
		_, err = pipe.Read(make([]byte, 1))
	}
	if err != nil || cmd.Process.Kill() != nil || wait().exit != -1 {
		t.Fatal("qprep was not killed while writing", err)
	}
	w.equal(w.read("proof"), "precious")
	w.equal(w.files(), before)
}

func TestThePipelineGivesAWinningAssignment(t *testing.T) {
	w := newWorkspace(t)
	oracle.Tool(t, "depqbf")
	withoutMove := 0
	for seed := range uint64(40) {
		f := generate.Random(seed, 20)
		w.write("in", oracle.Text(f))
		only := [...]string{"unit,pure,qbce", "ve,equiv,ble", "expand,gates", "qrat,cce,fl-abs"}[seed%4]
		const pipeline = `"$QPREP" --only=%s --keep=%d --map=m in | depqbf --qdo | "$QPREP" extend m -`
		got := w.shell(fmt.Sprintf(pipeline, only, seed/4%2))
		answer, err := qdimacs.ReadAnswer(strings.NewReader(got.stdout))
		w.must(err)
		// DepQBF prints no value if every move wins, and extend cannot tell that from a missing --qdo.
		if strings.Contains(got.stderr, "has no assignment") {
			withoutMove++
		} else {
			err = oracle.CheckAssignment(f, answer, oracle.Truth)
		}
		if err != nil || answer.Truth != oracle.Truth(f) {
			t.Fatalf("seed %d: %v, %+v", seed, err, got)
		}
	}
	if withoutMove > 4 {
		t.Errorf("%d answers had no move", withoutMove)
	}
}

func TestALinkToADescriptorIsWrittenAsThatDescriptor(t *testing.T) {
	w := onLinux(t)
	got := w.shell(`ln -s /dev/stdout first; ln -s first out; ln -s /dev/fd fds; echo kept >log
		"$QPREP" guess.qdimacs out >>log; "$QPREP" guess.qdimacs fds/3 3>>log
		{ echo before; "$QPREP" guess.qdimacs out; echo after; } >plain; cat log plain`)
	w.equal(got.stdout+got.stderr, "kept\n"+standardFalse+standardFalse+"before\n"+standardFalse+"after\n")
}

func TestNoOtherOutputIsTheInputHoweverThatIsOpened(t *testing.T) {
	w := newWorkspace(t)
	before := w.read("guess.qdimacs")
	w.write("in", before)
	for _, line := range []string{
		"solve -o $f <$f",
		"--map=$f <$f",
		"--stats=$f /dev/stdin <$f",
		"solve $f >>$f",
		"--map=m $f >m",
		"--assume=@$f --qrat=$f detour.qdimacs",
	} {
		got := w.shell(`f=in; "$QPREP" ` + line)
		if got.exit != 2 || w.read("in") != before {
			t.Errorf("%s: %+v", line, got)
		}
	}
}
