//go:build unix

package atomicfile

import (
	"os"
	"syscall"
)

// duplicate opens one of the process's descriptors again, with the same offset and append mode.
func duplicate(descriptor int, name string) (*os.File, error) {
	fd, err := syscall.Dup(descriptor)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), name), nil
}
