// Package script lets the maintainers' programs read as scripts do: the first error ends them.
package script

import (
	"fmt"
	"log"
	"os"
	"os/exec"
)

type failure struct{ error }

// Run calls main. If that meets an error, its deferred calls are made, and the program exits with the message.
func Run(main func()) {
	log.SetFlags(0)
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			log.Fatal(r)
		default:
			panic(r)
		}
	}()
	main()
}

// Check ends the program if there is an error.
func Check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// Must is [Check] for a call that has a result too.
func Must[T any](result T, err error) T {
	Check(err)
	return result
}

// Failf ends the program with a message.
func Failf(format string, args ...any) { Check(fmt.Errorf(format, args...)) }

// Output runs a command that must succeed, and returns what it prints.
func Output(cmd *exec.Cmd) []byte {
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		Failf("%s: %w", cmd, err)
	}
	return out
}
