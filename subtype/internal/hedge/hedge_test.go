package hedge_test

import (
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/xmlbridge"
)

func text(s string) *hedge.Value { return hedge.Text(datatype.Example{Text: s}, datatype.String()) }

func attribute(local, typ string) *hedge.Value {
	names := retype.Named(xmlbridge.Name{Local: local})
	return hedge.Attribute(names, datatype.Example{Text: "a"}, datatype.Builtin(typ))
}

func TestRepeatBuildsNothingNeedless(t *testing.T) {
	x, doubt := text("x"), hedge.Doubt("unknown")
	for name, c := range map[string][2]*hedge.Value{
		"no rounds":       {hedge.Repeat(x, 0), hedge.Empty},
		"empty rounds":    {hedge.Repeat(hedge.Empty, 5), hedge.Empty},
		"one round":       {hedge.Repeat(x, 1), x},
		"doubtful rounds": {hedge.Repeat(doubt, 5), doubt},
	} {
		if c[0] != c[1] {
			t.Errorf("%s give %+v", name, c[0])
		}
	}
}

func TestOneContestedPartMakesTheWholeContested(t *testing.T) {
	plain, entity := attribute("k", "string"), attribute("e", "ENTITY")
	if hedge.Join(plain, plain).Contested || !hedge.Join(plain, entity).Contested || !hedge.Join(entity, plain).Contested {
		t.Error("a pair is not contested exactly if a part is")
	}
}

func TestValuesAreAlikeOnlyIfAllTheirPartsAre(t *testing.T) {
	values := func() []*hedge.Value {
		x, y := text("x"), text("y")
		return []*hedge.Value{
			nil, x, y, attribute("k", "string"), attribute("j", "string"), hedge.Repeat(x, 2), hedge.Repeat(y, 2),
			hedge.Join(x, x), hedge.Join(x, y), hedge.Join(y, x),
		}
	}
	for i, a := range values() {
		for j, b := range values() {
			if hedge.Alike(a, b) != (i == j) {
				t.Errorf("values %d and %d: got %v", i, j, hedge.Alike(a, b))
			}
		}
	}
}
