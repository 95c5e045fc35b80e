// Command capi is the C library, which qprep.h describes. It is the only package that uses cgo, and
// nothing imports it. Its Makefile builds it with -buildmode=c-shared.
package main

func main() {}
