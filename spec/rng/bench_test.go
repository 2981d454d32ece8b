package rng_test

import (
	"os"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/rng"
	"github.com/xre/xre/xmlbridge"
)

func BenchmarkLoadDocBook(b *testing.B) {
	const path = "/usr/share/xml/docbook/schema/rng/5.0/docbook.rng"
	if _, err := os.Stat(path); err != nil {
		b.Skip("needs Debian's package docbook5-xml")
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := rng.Load(retype.NewStore(), path, xmlbridge.NewResolver(xmlbridge.ResolverOptions{})); err != nil {
			b.Fatal(err)
		}
	}
}
