// Command qprep simplifies, solves and checks quantified Boolean formulas. It goes in
// front of a QBF solver, and writes a simpler formula of the same truth value.
package main

import (
	"os"

	"qprep/internal/cli"
)

func main() { os.Exit(int(cli.Main(os.Args))) }
