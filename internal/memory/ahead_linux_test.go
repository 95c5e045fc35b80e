package memory

import (
	"slices"
	"syscall"
	"testing"
	"unsafe"
)

func TestPagingInMapsMemoryAndKeepsItsContent(t *testing.T) {
	page := syscall.Getpagesize()
	region, err := syscall.Mmap(-1, 0, 3*pagingStep, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = syscall.Munmap(region) }()
	if !pageIn(region[:page]) {
		t.Skip("this kernel pages nothing in ahead")
	}
	region[pagingStep] = 1
	pageInAll(region[1:])
	resident := make([]byte, len(region)/page)
	if _, _, errno := syscall.Syscall(syscall.SYS_MINCORE, uintptr(unsafe.Pointer(&region[0])), uintptr(len(region)), uintptr(unsafe.Pointer(&resident[0]))); errno != 0 {
		t.Fatal(errno)
	}
	if missing := slices.Index(resident, 0); missing >= 0 {
		t.Errorf("page %d is not in memory", missing)
	}
	if region[pagingStep] != 1 {
		t.Error("what was written is lost")
	}
}
