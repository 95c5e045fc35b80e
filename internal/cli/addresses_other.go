//go:build !linux

package cli

func addressSpace() int64 { return 0 }

func fitAddressSpace() {}
