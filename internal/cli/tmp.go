package cli

import (
	"github.com/spf13/pflag"
)

func defineBench(*pflag.FlagSet) action { return nil }
