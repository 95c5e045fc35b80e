package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"syscall"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
)

// A command creates its outputs before it works, fills those for which it has content, and commits
// them together at the end. After a commit, each named file is from this run or does not exist.
// After an error there is no commit, so no file has changed.

// output is a file or standard output to which a command writes. It is compressed if the file's
// name asks for compression. A nil *output means that the user did not ask for the output, and its
// methods do nothing.
type output struct {
	// name is what messages call the output.
	name string
	// file is nil for standard output.
	file *atomicfile.File
	// stream is the file or standard output, and packer is the compressor that writes to it.
	stream io.Writer
	packer io.WriteCloser
	filled bool
}

// createAll opens an output for each path, and gives nil for an empty path. The paths must name
// files that differ from each other and from the inputs. The one exception is the path in the
// parameter replacing, which may be the same file as the first input.
func (s *invocation) createAll(inputs []string, replacing string, paths ...string) ([]*output, error) {
	if err := s.refuseClashes(inputs, replacing, paths); err != nil {
		return nil, err
	}
	outputs := make([]*output, len(paths))
	for i, path := range paths {
		if path == "" {
			continue
		}
		created, err := s.create(path)
		if err != nil {
			return nil, inFile(outputName(path), err)
		}
		outputs[i] = created
	}
	return outputs, nil
}

func (s *invocation) create(path string) (o *output, err error) {
	o = &output{name: outputName(path), stream: s.streams.Out}
	if path != standardStream {
		o.file, err = openStoppably(s, path, atomicfile.Create)
		if err != nil {
			return nil, err
		}
		o.stream = o.file.File
		s.mutex.Lock()
		s.outputs = append(s.outputs, o)
		s.mutex.Unlock()
	}
	o.packer, err = codec.ForName(path).Compress(o.stream)
	return o, err
}

// writer returns a writer for content that is produced before fill completes the output. It returns
// nil for a nil output.
func (o *output) writer() io.Writer {
	if o == nil {
		return nil
	}
	return o.packer
}

// fill calls write, unless it is nil, to produce the rest of the output's content, and marks the
// output as complete. It is not an error if the output is a pipe whose reader has gone.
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
	if err != nil && !errors.Is(err, syscall.EPIPE) {
		return inFile(o.name, err)
	}
	o.filled = true
	return nil
}

// inPlace reports whether written bytes are visible at once, and not only after commit renames a
// temporary file.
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

// commit renames the completed outputs to their final names. For an output that got no content, it
// deletes any older file of that name. An unfilled output that is written directly, such as a pipe,
// stays open, since it may be filled later.
func (s *invocation) commit() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var filled, unfilled, open []*output
	var files []*atomicfile.File
	for _, o := range s.outputs {
		switch {
		case o.filled:
			filled = append(filled, o)
			files = append(files, o.file)
		case o.inPlace():
			open = append(open, o)
		default:
			unfilled = append(unfilled, o)
		}
	}
	if failed, err := atomicfile.CommitAll(files...); err != nil {
		return inFile(filled[slices.Index(files, failed)].name, err)
	}
	for _, o := range unfilled {
		if err := o.file.Remove(); err != nil {
			return inFile(o.name, err)
		}
	}
	s.outputs = open
	return nil
}

// discardOutputs drops the content of every output that was not committed.
func (s *invocation) discardOutputs() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, o := range s.outputs {
		o.file.Discard()
	}
}

// print writes a command's result to standard output.
func (s *invocation) print(write func(io.Writer) error) error {
	s.deadline.lift()
	s.console.close()
	out, err := s.create(standardStream)
	if err != nil {
		return err
	}
	return out.fill(write)
}

// printText is print for a result that is already text.
func (s *invocation) printText(text string) error {
	return s.print(func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// tell writes a message or a help text, whose loss changes nothing about the result.
func tell(w io.Writer, text string) {
	io.WriteString(w, text) //nolint:errcheck // there is nowhere to report the failure
}
