// Command capi is the C library that qprep.h describes. It is the only package that uses cgo, and
// nothing imports it. Its Makefile builds it with -buildmode=c-shared.
//
// Each exported function checks and copies its arguments, and calls the solver of package query.
// It does so inside one of the wrappers of entry.go, which lock the solver and report errors.
package main

func main() {}
