package xsd_test

import (
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd"
)

const asks11 = `vc:minVersion="1.1" targetNamespace="urn:t" `

func in11(body string) files { return files{"main.xsd": schema(asks11, body)} }

func valued(base, facets string) string {
	return `<element name="r"><simpleType><restriction base="` + base + `">` + facets + `</restriction></simpleType></element>`
}

// texts returns documents for judge with each of some texts, which are parted by "|".
func texts(list string) (docs []string) {
	for text := range strings.SplitSeq(list, "|") {
		bare := strings.TrimPrefix(text, "!")
		docs = append(docs, text[:len(text)-len(bare)]+"<t:r>"+bare+"</t:r>")
	}
	return docs
}

func TestTheVersionIsToldByWhatOnly11Knows(t *testing.T) {
	const hidden = `<assert test="false()" vc:minVersion="1.1"/>`
	judge(t, files{"main.xsd": inT(root(`<assert test="false()"/>`))}.mustLoad(t), `!<t:r/>`)
	judge(t, files{"main.xsd": inT(root(hidden))}.mustLoad(t), `<t:r/>`)
	judge(t, in11(root(hidden)).mustLoad(t), `!<t:r/>`)
	imports := files{"main.xsd": inT(`<import namespace="urn:o" schemaLocation="o.xsd"/>` + root(hidden))}
	imports["o.xsd"] = inO(`<attribute name="a" inheritable="true"/>`)
	judge(t, imports.mustLoad(t), `!<t:r/>`)

	for version, want := range map[xsd.Version]diag.Outcome{xsd.Version10: diag.Fails, xsd.Version11: diag.Holds, "2": diag.Unchecked} {
		if _, err := version.Load(retype.NewStore(), imports.resolver(), "main.xsd"); diag.From(err).Outcome() != want {
			t.Errorf("as %s: got %v", version, err)
		}
	}
}

func TestValuesOf11(t *testing.T) {
	for _, c := range [][3]string{
		{"double", "", "+INF|INF|!+NaN"},
		{"double", `<maxInclusive value="5"/>`, "5|!+INF"},
		{"float", `<enumeration value="+INF"/>`, "INF|+INF|!-INF"},
		{"date", "", "0000-02-29|-0004-02-29|!-0002-02-29|!00000-01-01"},
		{"gYear", `<minExclusive value="-0001"/>`, "0000|0001|!-0001"},
		{"anyURI", "", "a#b#c|%"},
		{"dateTimeStamp", "", "2000-01-01T00:00:00-05:00|!2000-01-01T00:00:00"},
		{"time", `<explicitTimezone value="prohibited"/><pattern value=".*0"/>`, "10:00:00|!10:00:01|!10:00:00+01:00"},
		{"dayTimeDuration", `<maxExclusive value="P1D"/>`, "PT23H59M|!PT24H|!P0M"},
		{"yearMonthDuration", "", "-P1Y2M|!P1Y1D|!PT1M"},
		{"string", `<pattern value="[a-c-x]\p{IsNoSuchBlock}\i"/>`, "-!⁰|x1a|!d1a|!a11"},
		{"int", `<assertion test="$value mod 2 = 0"/><assertion test="$value ne 4"/>`, " 2 |!3|!4"},
		{"int", `<assertion test=". = 1"/>`, "!1"},
	} {
		judge(t, in11(valued(c[0], c[1])).mustLoad(t), texts(c[2])...)
	}
}

const even = `<simpleType name="Even"><restriction base="int"><assertion test="$value mod 2 = 0"/></restriction></simpleType>`

func TestFeaturesOf11(t *testing.T) {
	const skip, many = `processContents="skip" `, `minOccurs="0" maxOccurs="unbounded"`
	for name, c := range map[string][]string{
		"an assertion sees typed values and defaults": {
			root(`<sequence><element name="a" type="int" default="9"/></sequence><attribute name="b" type="int" default="10"/><assert test="a lt @b"/>`),
			`<t:r><a/></t:r>`, `<t:r b="100"><a>20</a></t:r>`, `!<t:r><a>10</a></t:r>`, `!<t:r b="9"><a/></t:r>`,
		},
		"an assertion sees only its own element": {
			root(`<sequence><element ref="t:r" minOccurs="0"/></sequence><attribute name="a"/><assert test="empty(..) and count(.//@a) le 2"/>`),
			`<t:r a=""><t:r a=""><t:r/></t:r></t:r>`, `!<t:r a=""><t:r a=""><t:r a=""/></t:r></t:r>`,
		},
		"an error makes an assertion false": {root(`<attribute name="a" type="int"/><assert test="1 idiv @a ge 0"/>`), `<t:r a="1"/>`, `!<t:r a="0"/>`},
		"$value is the text, and empty for nil": {
			`<element name="r" nillable="true"><complexType><simpleContent><extension base="t:Even"><assert test="empty($value) or $value gt 3"/></extension></simpleContent></complexType></element>` + even,
			`<t:r>4</t:r>`, `<t:r xsi:nil="true"/>`, `!<t:r>2</t:r>`, `!<t:r>5</t:r>`,
		},
		"a derived type keeps assertions": {
			`<element name="r" type="t:A"/><complexType name="A"><attribute name="a"/><assert test="@a"/></complexType>
			<complexType name="B"><complexContent><extension base="t:A"><assert test="@a = 'b'"/></extension></complexContent></complexType>`,
			`<t:r a=""/>`, `<t:r xsi:type="t:B" a="b"/>`, `!<t:r xsi:type="t:B" a=""/>`, `!<t:r/>`,
		},
		"a member whose assertion fails leaves a text to the next": {
			root(`<attribute name="a"><simpleType><list><simpleType><union memberTypes="t:Even boolean"/></simpleType></list></simpleType></attribute>`) + even,
			`<t:r a="2 1 true"/>`, `!<t:r a="2 3"/>`,
		},
		"alternatives on strings": {
			`<element name="r"><alternative test="@a = ('x', 'y') and not(@b)" type="t:N"/><alternative test="@a != 'z'" type="error"/></element>
			<complexType name="N"><simpleContent><extension base="int"><anyAttribute processContents="lax"/></extension></simpleContent></complexType>`,
			`<t:r a="y">1</t:r>`, `!<t:r a="x">one</t:r>`, `!<t:r a="x" b="">1</t:r>`, `!<t:r a=" x">1</t:r>`, `<t:r a="z">one</t:r>`, `<t:r>one</t:r>`,
		},
		"alternatives on anything, and on the nearest inherited attribute": {
			root(`<choice><element ref="t:r"/><element name="v"><alternative test="@n > 5" type="int"/><alternative type="date"/></element></choice>
			<attribute name="n" inheritable="true"/>`),
			`<t:r n="6"><t:r><v>1</v></t:r></t:r>`, `!<t:r n="6"><t:r n="5"><v>1</v></t:r></t:r>`, `<t:r n="x"><v>2000-01-01</v></t:r>`,
		},
		"a wildcard's element must have the type that its name has in the model": {
			root(`<sequence><element name="a" type="int"/><element name="b" form="qualified" type="int"/><any processContents="lax"/></sequence>`) + `<element name="b" type="decimal"/>`,
			`<t:r><a>1</a><t:b>1</t:b><a>2</a></t:r>`, `!<t:r><a>1</a><t:b>1</t:b><a>two</a></t:r>`,
			`!<t:r><a>1</a><t:b>1</t:b><t:b>2</t:b></t:r>`, `<t:r><a>1</a><t:b>1</t:b><t:b xsi:type="xs:byte">2</t:b></t:r>`,
		},
		"an extension unites xs:all, open content and what wildcards exclude": {
			`<complexType name="A"><openContent><any namespace="urn:o" ` + skip + `/></openContent><all><element name="a"/></all><anyAttribute notQName="t:x t:y" ` + skip + `/></complexType>` +
				root(`<complexContent><extension base="t:A"><openContent><any namespace="urn:t" `+skip+`/></openContent><all><element name="b" maxOccurs="2"/></all>
				<anyAttribute notQName="t:y" `+skip+`/></extension></complexContent>`),
			`<t:r t:x=""><b/><o:o/><a/><t:t/><b/></t:r>`, `!<t:r t:y=""><a/><b/></t:r>`, `!<t:r><b/></t:r>`,
		},
		"several heads": {
			root(`<sequence><element ref="t:a"/><element ref="t:b"/></sequence>`) + `<element name="a"/><element name="b"/><element name="c" substitutionGroup="t:a t:b"/>`,
			`<t:r><t:c/><t:c/></t:r>`, `!<t:r><t:c/><t:a/></t:r>`,
		},
		"an element may have one ID twice, but two may not share it": {
			root(`<sequence><element name="id" type="ID" ` + many + `/><element ref="t:r" minOccurs="0"/></sequence><attribute name="a" type="ID"/><attribute name="b" type="ID"/>`),
			`<t:r a="x" b="x"><id>x</id><id>y</id><id>y</id></t:r>`, `!<t:r><id>x</id><t:r><id>x</id></t:r></t:r>`, `!<t:r a="x"><t:r b="x"/></t:r>`,
		},
		"the default of an entity must be declared": {root(`<attribute name="a" type="ENTITY" default="e"/>`), `!<t:r/>`},
		"a key may be used again, and have a default namespace": {
			`<element name="r"><unique ref="t:u"/></element><element name="s"><unique name="u"><selector xpath="k" xpathDefaultNamespace="##targetNamespace"/><field xpath="@v"/></unique></element>`,
			`<t:r><k v=""/><k v=""/></t:r>`, `!<t:r><t:k v=""/><t:k v=""/></t:r>`,
		},
		"attribute groups may refer to each other": {
			root(`<attributeGroup ref="t:b"/>`) + `<attributeGroup name="a"><attribute name="a"/><attributeGroup ref="t:b"/></attributeGroup>
			<attributeGroup name="b"><attribute name="b"/><attributeGroup ref="t:a"/></attributeGroup>`,
			`<t:r a="" b=""/>`,
		},
	} {
		t.Run(name, func(t *testing.T) { judge(t, in11(c[0]).mustLoad(t), c[1:]...) })
	}
}

func TestDefaultsOfADocument(t *testing.T) {
	s := files{"main.xsd": schema(asks11+`defaultAttributes="t:g"`, `<defaultOpenContent mode="suffix"><any processContents="skip"/></defaultOpenContent>
		<attributeGroup name="g"><attribute name="g"/></attributeGroup>`+root(`<sequence>
		<element name="a"><complexType defaultAttributesApply="false"/></element></sequence>`))}.mustLoad(t)
	judge(t, s, `<t:r g=""><a/><x/><a/></t:r>`, `!<t:r><x/><a/></t:r>`, `!<t:r><a g=""/></t:r>`, `!<t:r><a><x/></a></t:r>`)
}

func TestTheOutermostOverrideWins(t *testing.T) {
	typed := func(base string) string {
		return `<simpleType name="T"><restriction base="` + base + `"/></simpleType>`
	}
	f := files{
		"main.xsd":   inT(`<override schemaLocation="middle.xsd">` + typed("date") + `<element name="unused"/></override>`),
		"middle.xsd": inT(`<override schemaLocation="base.xsd">` + typed("int") + `</override>`),
		"base.xsd":   inT(`<include schemaLocation="part.xsd"/><element name="r" type="t:T"/>`),
		"part.xsd":   inT(`<include schemaLocation="base.xsd"/>` + typed("string")),
	}
	judge(t, f.mustLoad(t), `<t:r>2000-01-01</t:r>`, `!<t:r>1</t:r>`, `!<t:unused/>`)
	if _, err := xsd.Load(retype.NewStore(), f.resolver(), "base.xsd", "main.xsd"); err != nil {
		t.Errorf("beside the file that it overrides: %v", err)
	}
}

func restricting(base, derived string) string {
	return `<complexType name="B">` + base + `</complexType>` + root(`<complexContent><restriction base="t:B">`+derived+`</restriction></complexContent>`)
}

func TestARestrictionIsContainment(t *testing.T) {
	for _, c := range [][2]string{
		{`<choice><element name="a"/><element name="b"/></choice>`, `<choice><element name="b"/><element name="a"/></choice>`},
		{`<all><element name="a" maxOccurs="3"/><any namespace="urn:o"/></all>`, `<sequence><element name="a"/><element name="x" targetNamespace="urn:o"/><element name="a"/></sequence>`},
		{`<openContent><any processContents="lax"/></openContent><sequence/>`, `<sequence><element name="a" maxOccurs="9"/></sequence>`},
	} {
		if s := in11(restricting(c[0], c[1])).mustLoad(t); len(s.Warnings) > 0 {
			t.Errorf("%s by %s: %v", c[0], c[1], s.Warnings)
		}
	}
}

func TestFaultsOf11(t *testing.T) {
	for want, body := range map[string]string{
		"the children <a> <a> <a>, and the base does not": restricting(`<all><element name="a" maxOccurs="2"/></all>`, `<all><element name="a" maxOccurs="3"/></all>`),
		"which is not a restriction of type xs:int":       restricting(`<all><element name="a" type="int"/></all>`, `<all><element name="a" type="long"/></all>`),
		"weaker than":                    restricting(`<sequence><any/></sequence>`, `<sequence><any processContents="lax"/></sequence>`),
		"without its declaration":        restricting(`<choice><element name="a"/><any processContents="skip"/></choice>`, `<choice><any processContents="skip"/></choice>`),
		"admits names that its base":     restricting(`<anyAttribute notQName="a"/>`, `<anyAttribute/>`),
		"must be inheritable just if":    restricting(`<attribute name="a"/>`, `<attribute name="a" inheritable="true"/>`),
		"cos-nonambig":                   root(`<all><any/><any namespace="urn:o"/></all>`),
		"counts up to 100":               root(`<all><element name="a"/><any maxOccurs="101"/></all>`),
		"XPST0003":                       root(`<assert test="1 +"/>`),
		"XPST0008":                       `<element name="r"><alternative test="$value" type="int"/></element>`,
		"no alternative can follow":      `<element name="r"><alternative type="int"/><alternative type="int"/></element>`,
		"cannot stand for type xs:int":   `<element name="r" type="int"><alternative test="@a" type="date"/></element>`,
		"needs an xs:any":                root(`<openContent/>`),
		"only where it restricts a type": root(`<attribute name="a" targetNamespace="urn:o"/>`),
		"does not admit anyway":          root(`<anyAttribute namespace="urn:o" notQName="t:a"/>`),
		"cannot become optional":         valued("dateTimeStamp", `<explicitTimezone value="optional"/>`),
		"does not apply to xsd.duration": valued("duration", `<explicitTimezone value="required"/>`),
		"xs:anyAtomicType cannot be":     valued("anyAtomicType", ""),
		"fails `$value mod 2 = 0`":       `<element name="r" type="t:Even" default="1"/>` + even,
		"no xs:key is named":             `<element name="r"><key ref="t:k"/></element>`,
		"must be a valid xs:decimal":     `<element name="r" vc:minVersion="one"/>`,
	} {
		t.Run(want, func(t *testing.T) { in11(body).refused(t, want) })
	}
}
