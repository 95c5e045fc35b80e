// Following changes of the CPU limit is not worth the thread that it starts.
//
//go:debug updatemaxprocs=0

// Command qprep simplifies, solves and checks quantified Boolean formulas.
package main

import (
	"os"

	"qprep/internal/cli"
)

func main() { os.Exit(int(cli.Main(os.Args[1:]))) }
