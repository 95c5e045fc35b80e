//go:build !unix

package cli

import "os"

func notifyCPULimit(chan<- os.Signal) {}
