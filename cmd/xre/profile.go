//go:build profile

package main

import (
	"log"
	"os"
	"runtime/pprof"

	"github.com/spf13/cobra"
)

// A binary built with -tags profile writes a CPU profile to the file that XRE_PROFILE names.
func init() {
	f, err := os.Create(os.Getenv("XRE_PROFILE"))
	if err == nil {
		err = pprof.StartCPUProfile(f)
	}
	if err != nil {
		log.Fatal(err)
	}
	cobra.OnFinalize(pprof.StopCPUProfile)
}
