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

// A command opens its output files before it starts to work, and writes to temporary files. At the
// end it commits the outputs, which renames the temporary files to their final names. After the
// commit, each requested file either comes from this run or does not exist. After an error there is
// no commit, so no file has changed.

// output is a file or standard output to which a command writes. It is compressed if the file's
// name asks for compression. A nil *output means that the user did not ask for the output, and its
// methods do nothing.
type output struct {
	// name is the output's name as it is shown in messages.
	name string
	// file is the file that is being written. It is nil if the output is standard output.
	file *atomicfile.File
	// stream is the file or standard output. `packer` is the compressor that writes to `stream`.
	stream io.Writer
	packer io.WriteCloser
	filled bool
}

// createAll opens an output for each path. The output for an empty path is nil. The paths must name
// files that differ from each other and from the inputs. As an exception, the path `replacing` may
// name the same file as the first input.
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

// writer returns a writer for content that is produced while the command is still working, such as
// a proof. The caller must later call `fill` to complete the output. If o is nil, writer returns
// nil.
func (o *output) writer() io.Writer {
	if o == nil {
		return nil
	}
	return o.packer
}

// fill finishes an output. If `write` is not nil, fill calls it to produce the remaining content.
// Then fill marks the output as complete. Writing to a pipe whose reader has exited does not count
// as an error.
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

// inPlace reports whether the output is written directly to its destination, so that other programs
// see the bytes at once. Other outputs go to a temporary file, which is renamed at the end.
func (o *output) inPlace() bool { return o != nil && (o.file == nil || o.file.InPlace()) }

// piped reports whether the output is a pipe or a socket. Another program may then be processing
// the content while it is being written.
func (o *output) piped() bool {
	file, isFile := o.stream.(*os.File)
	if !isFile {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0
}

// commit gives each completed output its final name, by renaming its temporary file. If an output
// was not completed, commit deletes any older file at that output's path. However, an uncompleted
// output that has no temporary file, such as a pipe, stays open, because it may still be written
// later.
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

// discardOutputs deletes the temporary files of all outputs that have not been renamed to their
// final names.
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

// printText writes a command's result, given as a string, to standard output.
func (s *invocation) printText(text string) error {
	return s.print(func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// tell writes a message or a help text to w. It ignores write errors, because losing such a text
// does not affect the result.
func tell(w io.Writer, text string) {
	io.WriteString(w, text) //nolint:errcheck // there is nowhere to report the failure
}
