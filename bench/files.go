package bench

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
)

// These are the names of the files in a results folder. Some of the report's tables are also
// written to CSV files, which are not listed here.
const (
	journalFile     = "runs.jsonl"
	originFile      = "origins.jsonl"
	jsonFile        = "results.json"
	csvFile         = "results.csv"
	assignmentsFile = "assignments.csv"
	reportFile      = "report.html"
	latexFile       = "tables.tex"
	plotsFolder     = "plots"
)

// readFile opens the file at `path`, calls `read` on it, and returns the result of that call.
func readFile[T any](path string, read func(io.Reader) (T, error)) (T, error) {
	file, err := os.Open(path)
	if err != nil {
		var nothing T
		return nothing, err
	}
	value, err := read(file)
	return value, errors.Join(err, file.Close())
}

// unlessMissing returns err, or nil if err only says that a file does not exist.
func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// checksum returns the SHA-256 hash of a stream, in hexadecimal.
func checksum(r io.Reader) (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, r)
	return hex.EncodeToString(hash.Sum(nil)), err
}
