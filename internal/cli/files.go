package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
	"qprep/qdimacs"
)

// standardStream is the file name for standard input or output.
const standardStream = "-"

func inputName(path string) string {
	if path == standardStream {
		return "<stdin>"
	}
	return path
}

// inFile words an error as "FILE:LINE: cause", or "FILE: cause" without a line.
func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	if system := (*fs.PathError)(nil); errors.As(err, &system) {
		return fmt.Errorf("%s: %w", name, system.Err)
	}
	if located := (*qdimacs.Error)(nil); errors.As(err, &located) {
		return fmt.Errorf("%s:%d: %w", name, located.Line, located.Err)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// readFile hands a file, or standard input, to read.
func readFile[T any](s *session, path string, read func(io.Reader) (T, error)) (T, error) {
	in := s.streams.In
	if path != standardStream {
		file, err := openPatiently(s, path, os.Open)
		if err != nil {
			var nothing T
			return nothing, inFile(path, err)
		}
		defer file.Close() //nolint:errcheck // the file is only read
		in = file
	}
	value, err := read(in)
	return value, inFile(inputName(path), err)
}

// openPatiently opens a file. Opening a named pipe waits for its other end, so a signal can end that.
func openPatiently[T any](s *session, path string, open func(string) (T, error)) (T, error) {
	if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		return open(path)
	}
	return unlessStopped(s.stopped, func() (T, error) { return open(path) })
}

// inputOperand returns the operand at index i, or standard input if that is no
// terminal.
func (s *session) inputOperand(operands []string, i int) (string, error) {
	if i < len(operands) {
		return operands[i], nil
	}
	if isTerminal(s.streams.In) {
		return "", errNoInput
	}
	return standardStream, nil
}

// output is a destination, compressed if its name asks for it. A nil output
// stands for one that was not asked for, and does nothing.
type output struct {
	name   string
	file   *atomicfile.File // nil for standard output
	stream io.Writer
	packer io.WriteCloser
	done   bool
}

// create opens a destination, or returns nil for an empty path.
func (s *session) create(path string) (*output, error) {
	if path == "" {
		return nil, nil
	}
	o := &output{name: "<stdout>"}
	o.stream = s.streams.Out
	if path != standardStream {
		file, err := openPatiently(s, path, atomicfile.Create)
		if err != nil {
			return nil, inFile(path, err)
		}
		o = &output{name: path, file: file, stream: file.File}
	}
	s.mutex.Lock()
	s.outputs = append(s.outputs, o)
	s.mutex.Unlock()
	var err error
	o.packer, err = codec.ForName(path).Compress(o.stream)
	return o, inFile(o.name, err)
}

// writer returns where to write, or nil.
func (o *output) writer() io.Writer {
	if o == nil {
		return nil
	}
	return o.packer
}

// fill writes the content, or the rest of it if write is nil. A reader that went
// away is no error.
func (o *output) fill(write func(io.Writer) error) error {
	if o == nil {
		return nil
	}
	var err error
	if write != nil {
		err = write(o.packer)
	}
	if err == nil {
		err = o.packer.Close()
	}
	o.done = true
	if isBrokenPipe(err) {
		return nil
	}
	return inFile(o.name, err)
}

// inPlace reports whether what is written is visible at once.
func (o *output) inPlace() bool { return o != nil && (o.file == nil || o.file.InPlace()) }

// piped reports whether a reader may be acting on the content as it comes.
func (o *output) piped() bool {
	file, isFile := o.stream.(*os.File)
	if !isFile {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0
}

// commit makes the filled outputs appear.
func (s *session) commit() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, o := range s.outputs {
		if o.done && o.file != nil {
			if err := o.file.Commit(); err != nil {
				return inFile(o.name, err)
			}
			o.done = false
		}
	}
	return nil
}

func (s *session) discardOutputs() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, o := range s.outputs {
		if o.file != nil {
			o.file.Discard()
		}
	}
}

// print writes a command's result to standard output.
func (s *session) print(write func(io.Writer) error) error {
	s.deadline.lift()
	s.console.close()
	out, err := s.create(standardStream)
	if err != nil {
		return err
	}
	return out.fill(write)
}
