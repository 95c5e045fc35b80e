package qdimacs_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"qprep/internal/fileio/codec"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

const clean = "p cnf 12 3\ne 1 0\na 2 0\ne 12 0\n1 -2 12 0\n-1 -12 0\n2 12 0\n"

func wide(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func packed(tb testing.TB, format codec.Format, text string) string {
	tb.Helper()
	var out bytes.Buffer
	w, err := format.Compress(&out)
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	if err != nil || w.Close() != nil {
		tb.Fatal(err)
	}
	return out.String()
}

var formats = []codec.Format{codec.Gzip, codec.Bzip2, codec.Xz, codec.Zstd}

func spellings(tb testing.TB) map[string]string {
	tb.Helper()
	oddComment := " c 4 0\ncomment \xe9\x00 " + strings.Repeat("7 ", 70000) + "\n"
	const splitClauses = "1\nc inside\n-2 12 0 -1\n-12\n0 "
	texts := map[string]string{
		"clean":            clean,
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"tabs and blanks":  strings.ReplaceAll(strings.ReplaceAll(clean, " ", "\t "), "\n", " \n\n"),
		"no final newline": strings.TrimSpace(clean),
		"byte-order mark":  "\ufeff" + clean,
		"UTF-16":           wide("\ufeffc ünï\n"+clean, binary.LittleEndian),
		"UTF-16BE":         wide("\ufeff"+clean, binary.BigEndian),
		"upper case":       strings.ToUpper(clean),
		"comments":         "c\n" + strings.ReplaceAll(clean, "\n", oddComment),
		"split clauses":    strings.Replace(clean, "1 -2 12 0\n-1 -12 0\n", splitClauses, 1),
		"SATLIB trailer":   clean + "%\n0\n\n",
		"Ctrl-Z":           clean + "\x1a",
		"repeated in line": strings.Replace(clean, "a 2 0", "a 2 2 0", 1),
		"empty block":      strings.Replace(clean, "a 2 0", "a 0\na 2 0", 1),
	}
	for _, format := range formats {
		texts[string(format)] = packed(tb, format, clean)
	}
	texts["gzip of UTF-16"] = packed(tb, codec.Gzip, texts["UTF-16"])
	return texts
}

func TestEverySpellingReadsAsTheCleanFile(t *testing.T) {
	for name, text := range spellings(t) {
		options := qdimacs.ReadOptions{Warn: func(w qdimacs.Warning) { t.Errorf("%s: %v", name, w) }}
		slow := iotest.OneByteReader(strings.NewReader(text))
		for _, r := range []io.Reader{strings.NewReader(text), slow} {
			f, err := options.Read(r)
			if err != nil {
				t.Errorf("%s: %v", name, err)
			} else if got := oracle.Text(f); got != clean {
				t.Errorf("%s: read\n%s", name, got)
			}
		}
	}
}

func TestOdditiesAreReadWholeWithAWarning(t *testing.T) {
	for text, want := range map[string]string{
		strings.Replace(clean, "12 3", "12 1", 1): "says 1 clauses, the file has 3",
		strings.Replace(clean, "12 3", "2 3", 1):  "says 2 variables, the file goes up to 12",
		"a fine encoder, version 2\n" + clean:     "above the header",
		"2026-01-01 12:00\n" + clean:              "above the header",
		strings.TrimSuffix(clean, "0\n"):          "lacks its closing 0",
		strings.Replace(clean, "12 3", "12 9", 1): "after 3 of 9 clauses",
	} {
		var warnings []qdimacs.Warning
		warn := func(w qdimacs.Warning) { warnings = append(warnings, w) }
		f, err := qdimacs.ReadOptions{Force: true, Warn: warn}.Read(strings.NewReader(text))
		warned := len(warnings) == 1 && strings.Contains(warnings[0].Message, want)
		if err != nil || oracle.Text(f) != clean || !warned {
			t.Errorf("%q: error %v, warnings %v, want %q", text, err, warnings, want)
		}
	}
}

var fiftyClauses = strings.Repeat("1 -2 3 0\n", 50)

var faults = []struct {
	text string
	line int
	want string
}{
	{"", 1, "empty"},
	{"c only this\n", 1, "empty"},
	{"hello\nworld\n", 2, "no \"p cnf"},
	{"1 2 0\np cnf 2 1\n1 0\n", 1, "before any"},
	{"a 1 0\np cnf 2 1\n1 0\n", 1, "before any"},
	{"p cnf 2\n1 0\n", 1, "header must read"},
	{"p cnf 2 -1\n", 1, "header must read"},
	{"p wcnf 2 1\n", 1, "header must read"},
	{"p cnf 2 1 2\n1 0\n", 1, "follows the header"},
	{"p cnf 2 2\n1 0\n", 2, "looks cut off"},
	{"p cnf 2 1\n1 0\n2 -1", 3, "looks cut off"},
	{"p cnf 2 0\ne 1 2", 2, "looks cut off"},
	{"p cnf 2 1\r\ne 1 0\r\n\r\ne 2 1 0\r\n1 0\r\n", 4, "variable 1 is in two"},
	{"p cnf 2 1\ne 1\na 2 0\n1 0\n", 3, "lacks its closing 0"},
	{"p cnf 2 1\ne -1 0\n1 0\n", 2, "negative"},
	{"p cnf 2 2\r1 0\ra 2 0\r2 0\r", 3, "after a clause"},
	{"p cnf 2 1\n1 2x 0\n", 2, `"2x" is not a number`},
	{"p cnf 2 1\n1 c2 0\n", 2, `"c2" is not a number`},
	{"p cnf 2 1\n1 -0\n", 2, `"-0" is not a number`},
	{"p cnf 2 1\n1 2147483648 0\n", 2, "2^31-1"},
	{"p cnf 2 1\n-99999999999999999999999 0\n", 2, "2^31-1"},
	{"p cnf 2 1\n1 0\n%\n2 0\n", 4, "follows the closing %"},
	{"p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n", 3, "second header"},
	{"p cnf 9 99\n" + fiftyClauses + "1 ? 0\n" + fiftyClauses, 52, "not a number"},
	{"#QCIR-G14\nforall(1)\n", 1, "QCIR"},
	{"exists(1, 2)\n", 1, "QCIR"},
	{"aag 1 1 0 1 0\n2\n2\n", 1, "AIGER"},
	{"aig 1 1 0 1 0\n2\n", 1, "AIGER"},
	{"p cnf 2 1\na 1 0\nd 2 1 0\n1 2 0\n", 3, "DQDIMACS"},
}

// lineOf returns the line that an error names, or zero.
func lineOf(err error) int {
	var located *qdimacs.Error
	if errors.As(err, &located) {
		return located.Line
	}
	return 0
}

func TestFaultsNameLineAndCause(t *testing.T) {
	for _, fault := range faults {
		_, err := qdimacs.Read(strings.NewReader(fault.text))
		if lineOf(err) != fault.line || !strings.Contains(err.Error(), fault.want) {
			t.Errorf("%q: got %v, want %q in line %d", fault.text, err, fault.want, fault.line)
		}
	}
}

func TestBrokenStreamsAreRefusedEvenByForce(t *testing.T) {
	text := oracle.Text(generate.Random(1, 3000))
	for _, format := range formats {
		whole := packed(t, format, text)
		flipped := []byte(whole)
		flipped[len(whole)/2] ^= 0x55
		streams := []string{whole[:8], whole[:len(whole)/2], whole[:len(whole)-2], string(flipped)}
		for _, broken := range streams {
			_, err := qdimacs.ReadOptions{Force: true}.Read(strings.NewReader(broken))
			if err == nil || len(broken) < len(whole) && !strings.Contains(err.Error(), string(format)) {
				t.Errorf("%s, %d of %d bytes: %v", format, len(broken), len(whole), err)
			}
		}
	}
}

// endless repeats a text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.text[e.at]
		e.at = (e.at + 1) % len(e.text)
	}
	return len(p), nil
}

func TestEndlessStreamsAreRefused(t *testing.T) {
	for start, repeated := range map[string]string{
		"p cnf 9 1\n":   "1 2 0\n",
		"p cnf 9 2\n":   "1 ",
		"p cnf 9 3\n":   "0\n",
		"p cnf 9 4\ne ": "1 ",
		"p cnf 9 5\n":   "e 1 0\n",
		"c ":            "x",
		"p cnf 9 6\n":   " ",
	} {
		stream := io.MultiReader(strings.NewReader(start), &endless{text: repeated})
		_, err := qdimacs.ReadOptions{MaxLiterals: 1000}.Read(stream)
		if !errors.Is(err, qdimacs.ErrTooLarge) {
			t.Errorf("%q then %q for ever: %v", start, repeated, err)
		}
	}
	if _, err := (qdimacs.ReadOptions{MaxLiterals: 7}).Read(strings.NewReader(clean)); err != nil {
		t.Errorf("a formula at the limit: %v", err)
	}
}

func TestMemoryFollowsTheContent(t *testing.T) {
	const text = "p cnf 2147483647 1\na 2147483647 0\ne 7 0\n-2147483647 7 0\n"
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f, err := qdimacs.Read(strings.NewReader(text))
	var out strings.Builder
	if err != nil || qdimacs.Write(&out, f) != nil || out.String() != text {
		t.Errorf("%v, %q", err, out.String())
	}
	runtime.ReadMemStats(&after)
	if after.TotalAlloc-before.TotalAlloc > 1<<20 {
		t.Errorf("%d bytes were allocated", after.TotalAlloc-before.TotalAlloc)
	}
}

func FuzzRead(f *testing.F) {
	for name, text := range spellings(f) {
		if name != "comments" {
			f.Add([]byte(text))
		}
	}
	for _, fault := range faults {
		f.Add([]byte(fault.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		options := qdimacs.ReadOptions{MaxLiterals: 2000, Force: len(data)%2 == 0}
		in, err := options.Read(bytes.NewReader(data))
		if err != nil {
			if lineOf(err) < 1 {
				t.Fatalf("an error without a line: %v", err)
			}
			return
		}
		slow, err := options.Read(iotest.OneByteReader(bytes.NewReader(data)))
		if err != nil || oracle.Text(slow) != oracle.Text(in) {
			t.Fatalf("the result depends on how the bytes arrive: %v", err)
		}
		out := rewritten(t, in)
		if in.Matrix.Literals() < 24 && oracle.Truth(out) != oracle.Truth(in) {
			t.Fatalf("writing changed the truth value:\n%s", oracle.Text(out))
		}
	})
}

func BenchmarkRead(b *testing.B) {
	var text bytes.Buffer
	if err := qdimacs.Write(&text, generate.Large(generate.ManyBlocks, 200000)); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if _, err := qdimacs.Read(bytes.NewReader(text.Bytes())); err != nil {
			b.Fatal(err)
		}
	}
}
