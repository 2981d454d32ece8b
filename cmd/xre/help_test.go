package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestTheManualNamesEveryCommandAndFlag(t *testing.T) {
	manual := (&page{T: t}).read("docs/cli.md")
	for _, cmd := range newApp().rootCommand().Commands() {
		if !strings.Contains(manual, "`"+cmd.CommandPath()) {
			t.Errorf("docs/cli.md lacks %s", cmd.CommandPath())
		}
		for _, flags := range []*pflag.FlagSet{cmd.LocalFlags(), cmd.InheritedFlags()} {
			flags.VisitAll(func(f *pflag.Flag) {
				if !regexp.MustCompile(`--` + f.Name + "[ `]").MatchString(manual) {
					t.Errorf("docs/cli.md lacks --%s of %s", f.Name, cmd.CommandPath())
				}
			})
		}
	}
}

// The examples in --help name files that are not there, so their flags are parsed and no more.
func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	invocation, word := regexp.MustCompile(`xre ((?:'[^']*'|[^'|&\n])*)`), regexp.MustCompile(`'[^']*'|\S+`)
	root := newApp().rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		examples := invocation.FindAllStringSubmatch(cmd.Example, -1)
		if len(examples) == 0 {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for _, example := range examples {
			found, args, err := newApp().rootCommand().Find(word.FindAllString(example[1], -1))
			if err == nil {
				err = found.ParseFlags(args)
			}
			if err == nil {
				err = found.ValidateArgs(found.Flags().Args())
			}
			if err != nil {
				t.Errorf("%s: %v", example[0], err)
			}
		}
	}
}
