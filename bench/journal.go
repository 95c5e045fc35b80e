package bench

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"qprep/internal/fileio/atomicfile"
)

// journal is the content of the file in which a results folder records its runs. Each line of the
// file holds one Row as JSON.
type journal struct {
	rows []Row
	// length counts the bytes of the complete lines. An interruption can leave a last line
	// without a line feed, and that line is ignored.
	length int64
}

func readJournal(dir string) (journal, error) {
	path := filepath.Join(dir, journalFile)
	return readFile(path, func(file io.Reader) (journal, error) {
		var j journal
		in := bufio.NewReader(file)
		for number := 1; ; number++ {
			line, err := in.ReadBytes('\n')
			if errors.Is(err, io.EOF) {
				return j, nil
			}
			if err == nil {
				err = j.addLine(line)
			}
			if err != nil {
				return journal{}, fmt.Errorf("%s:%d: %w", path, number, err)
			}
		}
	})
}

func (j *journal) addLine(line []byte) error {
	j.length += int64(len(line))
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	var row Row
	err := json.Unmarshal(line, &row)
	// A row from a newer release may fail to parse. The error then reports the row's version, which
	// tells the user more than the parse error would.
	tooNew := row.Version > FormatVersion
	if err != nil && !tooNew {
		return err
	}
	if tooNew || row.Version < oldestVersion {
		return fmt.Errorf("the row has format version %d, and this qprep reads versions %d to %d",
			row.Version, oldestVersion, FormatVersion)
	}
	j.rows = append(j.rows, row)
	return nil
}

// saveLines replaces a file by one line of JSON for each value.
func saveLines[T any](path string, values []T) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		out := json.NewEncoder(w)
		for _, value := range values {
			if err := out.Encode(value); err != nil {
				return err
			}
		}
		return nil
	})
}

// Merge adds the rows of the source folders to the rows that dir already has, and stores all
// rows in dir.
func Merge(dir string, sources []string) (*Results, error) {
	m := merger{results: newResults(), firstRow: map[string]Row{}}
	if err := unlessMissing(m.addFolder(dir)); err != nil {
		return nil, err
	}
	for _, source := range sources {
		if err := m.addFolder(source); err != nil {
			return nil, err
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if err := saveLines(filepath.Join(dir, journalFile), m.results.Rows()); err != nil {
		return nil, err
	}
	return m.results, m.results.saveOrigins(dir)
}

// merger collects rows from several folders, and refuses rows that cannot be compared.
type merger struct {
	results *Results
	// firstRow maps each configuration's name to the first result row that was read for it. Later
	// rows of the configuration must have the same flags and limits.
	firstRow map[string]Row
}

func (m merger) addFolder(dir string) error {
	if err := m.results.loadOrigins(dir); err != nil {
		return err
	}
	j, err := readJournal(dir)
	if err != nil {
		return err
	}
	for _, row := range j.rows {
		if err := m.addRow(dir, row); err != nil {
			return err
		}
	}
	return nil
}

func (m merger) addRow(dir string, row Row) error {
	first, seen := m.firstRow[row.Config]
	if !seen {
		m.firstRow[row.Config] = row
	} else if first.Command != row.Command || first.Limits != row.Limits {
		return fmt.Errorf("%s ran %q with other flags or limits than an earlier folder", dir, row.Config)
	}
	if m.results.nameIsTaken(row.Formula, row.SHA256) {
		return fmt.Errorf("%s has another formula named %s than an earlier folder", dir, row.Formula)
	}
	earlier, seen := m.results.row(row.Formula, row.Config)
	if seen && verdictsOf(earlier, row).conflict() {
		return fmt.Errorf("%s contradicts an earlier folder on %s with %s", dir, row.Formula, row.Config)
	}
	m.results.add(row)
	return nil
}
