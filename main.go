// Command qprep simplifies, solves and checks quantified Boolean formulas.
package main

import (
	"os"

	"qprep/internal/cli"
)

func main() { os.Exit(int(cli.Main(os.Args[1:]))) }
