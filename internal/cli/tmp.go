package cli

import (
	"github.com/spf13/pflag"
	"qprep/qdimacs"
)

func defineSolve(*pflag.FlagSet) action                                { return nil }
func defineBench(*pflag.FlagSet) action                                { return nil }
func checkCertificate(string, *qdimacs.Formula) (qdimacs.Truth, error) { return 0, nil }
