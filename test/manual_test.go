//go:build unix

package test

// These tests check the manual. They run the commands that it shows, and follow its links.
//
// In a fenced block of the language "console", a line that starts with "$ " is a command, and the
// other lines are the expected output. A block whose fence ends with "file=NAME" is written to
// that file. All blocks of a page share one folder, and run in order. If DepQBF is not installed, a
// block is skipped if a command names depqbf, even in a comment.

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/solve"
)

// fencedBlock is a code block of a Markdown page.
type fencedBlock struct {
	language string
	// file is the name under which the reader is told to save the block, if any.
	file string
	text string
}

var fence = regexp.MustCompile("(?ms)^```(\\w*)(?: file=(\\S+))?\n(.*?)^```$")

// readPage returns the text of a page, whose path starts at the root of the repository.
func readPage(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", page))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func blocksOf(t *testing.T, page string) (blocks []fencedBlock) {
	t.Helper()
	for _, match := range fence.FindAllStringSubmatch(readPage(t, page), -1) {
		blocks = append(blocks, fencedBlock{language: match[1], file: match[2], text: match[3]})
	}
	return blocks
}

// outputPattern turns shown output into a regular expression. A line "..." matches any lines, and
// "..." within a line matches any text in that line. A decimal fraction is a time, and matches any
// other fraction.
func outputPattern(shown string) *regexp.Regexp {
	quotedFraction := regexp.MustCompile(`\d+\\\.\d+`)
	var pattern strings.Builder
	for line := range strings.Lines(shown) {
		if line == "...\n" {
			pattern.WriteString(`(?:.*\n)*`)
			continue
		}
		quoted := strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`)
		pattern.WriteString(quotedFraction.ReplaceAllLiteralString(quoted, `\d+\.\d+`))
	}
	return regexp.MustCompile("^" + pattern.String() + "$")
}

// goInClone defines the shell command go for the README's first block. The real go runs in the
// clone, but writes only into the test's folder. "go test" would start this test again, so it only
// has to match some package.
const goInClone = `go() {
	case $1 in
	run) shift 2; command go build -C "$CLONE" -o "$PWD/built" . && ./built "$@" ;;
	test) shift; command go list -C "$CLONE" "$@" >/dev/null ;;
	install) shift; GOBIN=$PWD/installed command go install -C "$CLONE" "$@" ;;
	*) echo "the test does not know go $1" ;;
	esac
}
`

// newReadersFolder returns a workspace with the folder examples, as in a clone, and with the
// program in the folder bin.
func newReadersFolder(t *testing.T) workspace {
	t.Helper()
	w := newWorkspace(t)
	w.must(os.CopyFS(w.path("examples"), os.DirFS("../examples")))
	w.must(os.Mkdir(w.path("bin"), 0o700))
	w.must(os.Symlink(w.qprep, w.path("bin/qprep")))
	return w
}

// replay runs the commands of a console block in one shell, and compares their output.
func (w workspace) replay(block string) {
	w.Helper()
	var script, shown strings.Builder
	for line := range strings.Lines(block) {
		if command, isCommand := strings.CutPrefix(line, "$ "); isCommand {
			script.WriteString(command)
		} else {
			shown.WriteString(line)
		}
	}
	if strings.Contains(script.String(), "depqbf") {
		oracle.Tool(w, "depqbf")
	}
	if strings.HasPrefix(script.String(), "go ") {
		oracle.Slow(w)
	}
	clone, err := filepath.Abs("..")
	w.must(err)
	cmd := w.command("sh", "-c", "exec 2>&1\n"+goInClone+script.String())
	cmd.Env = append(cmd.Env, "CLONE="+clone, "PATH="+w.path("bin")+":"+os.Getenv("PATH"))
	got := w.start(cmd)()
	succeeded := slices.Contains([]int{0, 10, 20}, got.exit)
	if !succeeded || !outputPattern(shown.String()).MatchString(got.stdout) {
		w.Errorf("the manual shows:\n%s\nbut the exit code is %d, and the output is:\n%s",
			block, got.exit, got.stdout)
	}
}

func TestTheManualShowsTheRealOutput(t *testing.T) {
	pages := []string{
		"README.md", "docs/tutorial.md", "docs/usage.md", "docs/solving.md", "docs/evidence.md",
		"docs/formats.md",
	}
	for _, page := range pages {
		t.Run(filepath.Base(page), func(t *testing.T) {
			folder := newReadersFolder(t)
			replayed := 0
			for _, block := range blocksOf(t, page) {
				if block.file != "" {
					folder.write(block.file, block.text)
				}
				if block.language != "console" {
					continue
				}
				replayed++
				t.Run("block", func(t *testing.T) {
					workspace{T: t, dir: folder.dir, qprep: folder.qprep}.replay(block.text)
				})
			}
			if replayed == 0 {
				t.Error("the page has no console block")
			}
		})
	}
}

func TestTheReadmeAndTheTutorialHaveNoUntestedCommand(t *testing.T) {
	for _, page := range []string{"README.md", "docs/tutorial.md"} {
		for _, block := range blocksOf(t, page) {
			if block.language != "console" && block.language != "text" && block.file == "" {
				t.Errorf("%s: no test runs this block:\n%s", page, block.text)
			}
		}
	}
}

func TestTheReadmeShowsAFormulaBeforeAndAfter(t *testing.T) {
	blocks := blocksOf(t, "README.md")
	_, command, _ := strings.Cut(blocks[0].text, "go run . ")
	command, _, _ = strings.Cut(command, "#")
	w := newReadersFolder(t)
	w.run(0, "", strings.Fields(command)...)

	// The second block has two columns. The first line has the name of each column's file.
	heading, rows, _ := strings.Cut(blocks[1].text, "\n")
	names := strings.Fields(heading)
	width := strings.LastIndex(heading, names[1])
	var before, after strings.Builder
	for row := range strings.Lines(rows) {
		border := min(width, len(row))
		before.WriteString(strings.TrimSpace(row[:border]) + "\n")
		after.WriteString(row[border:])
	}
	comments := regexp.MustCompile(`(?m)^c .*\n`)
	w.equal(before.String(), comments.ReplaceAllString(w.read(names[0]), ""))
	w.equal(after.String(), w.read(names[1]))
}

// anchorsOf returns the anchors that GitHub makes for a page's headings.
func anchorsOf(t *testing.T, page string) (anchors []string) {
	t.Helper()
	heading := regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation := regexp.MustCompile(`[^\w -]`)
	prose := fence.ReplaceAllString(readPage(t, page), "")
	for _, match := range heading.FindAllStringSubmatch(prose, -1) {
		title := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		anchors = append(anchors, strings.ReplaceAll(title, " ", "-"))
	}
	return anchors
}

func TestTheLinksOfTheManualLeadSomewhere(t *testing.T) {
	pages := []string{"README.md", "CHANGELOG.md"}
	entries, err := os.ReadDir("../docs")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".md" {
			pages = append(pages, "docs/"+entry.Name())
		}
	}
	// A link with a colon leads out of the repository, and is not followed.
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	for _, page := range pages {
		prose := fence.ReplaceAllString(readPage(t, page), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			anchor := match[2]
			if _, err := os.Stat(filepath.Join("..", target)); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchorsOf(t, target), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
}

func TestTheManualDescribesEveryTechniqueAndEngine(t *testing.T) {
	w := newWorkspace(t)
	for _, technique := range preprocess.Techniques() {
		w.contains(readPage(t, "docs/techniques.md"), "\n| `"+string(technique)+"` |")
	}
	for _, engine := range solve.Engines() {
		w.contains(readPage(t, "docs/solving.md"), "\n| `"+string(engine)+"` |")
	}
}
