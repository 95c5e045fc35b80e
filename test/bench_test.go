//go:build linux

package test

import (
	"strings"
	"testing"
)

func TestBenchReportsHowItWasRun(t *testing.T) {
	w := newWorkspace(t)
	w.write("caf\xe9.qdimacs", w.read("guess.qdimacs"))
	const name = `<a&b_\%>`
	for range 2 {
		w.run(0, "", "bench", "--config=default", "--config="+name+"=--only=", "--solver=true=sh -c 'exit 20'", "--shard=1/4", "-o", "one", "caf\xe9.qdimacs")
	}
	if rows := strings.Count(w.read("one/results.csv"), "caf"); rows != 2 {
		t.Errorf("%d rows for one formula and two configurations", rows)
	}
	w.contains(w.run(0, "", "bench", "--merge", "-o", "all", "one").stderr, "of 4 shards, these are missing: 2-4")
	w.contains(w.read("all/report.html"), "qprep bench --config=default", "10 s for a configuration", "SHA-256", "cores", "<button>CPU</button>", "&lt;a&amp;b")
	w.contains(w.read("all/tables.tex"), `\begin{tabular}`, `\textless{}a\&b\_\textbackslash{}\%\textgreater{} & 1 &`)
	w.run(0, "", "bench", "--config=default", "--solver=depqbf=true", "-o", "two", "guess.qdimacs", "detour.qdimacs")
	w.contains(w.read("two/plots/cactus-depqbf.svg"), "formulas solved", "seconds, with depqbf", ">default<")
	w.contains(w.read("all/runs.jsonl"), `"cpu_seconds":`)
}
