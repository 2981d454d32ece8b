package xsd_test

import "testing"

const shapes = `
	<complexType name="Shape"><attribute name="id"/></complexType>
	<complexType name="Circle"><complexContent><extension base="t:Shape">
		<sequence><element name="radius" type="int"/></sequence>
	</extension></complexContent></complexType>
	<complexType name="Point"><complexContent><restriction base="t:Shape">
		<attribute name="id" use="prohibited"/>
	</restriction></complexContent></complexType>`

// In each list of documents, those that start with "!" are invalid.
var instanceCases = []struct {
	name, body string
	docs       []string
}{
	{"sequence and choice", root(`<sequence><element name="a"/><choice minOccurs="0" maxOccurs="2"><element name="b"/><element name="c"/></choice></sequence>`),
		[]string{`<t:r><a/></t:r>`, `<t:r> <a/><c/><b/> </t:r>`, `!<t:r><b/></t:r>`, `!<t:r><a/><b/><b/><b/></t:r>`, `!<t:r><a/>text</t:r>`, `!<t:r><t:a/></t:r>`, `!<a/>`}},
	{"huge bounds", root(`<sequence><element name="a" minOccurs="2" maxOccurs="99999999999999999999999"/></sequence>`),
		[]string{`<t:r><a/><a/><a/></t:r>`, `!<t:r><a/></t:r>`}},
	{"all", root(`<all minOccurs="0"><element name="a"/><element name="b" minOccurs="0"/></all>`),
		[]string{`<t:r/>`, `<t:r><b/><a/></t:r>`, `!<t:r><b/></t:r>`, `!<t:r><a/><a/></t:r>`}},
	{"empty content", root(`<sequence/>`), []string{`<t:r><!-- c --></t:r>`, `!<t:r> </t:r>`}},
	{"empty choice", root(`<choice/>`), []string{`!<t:r/>`}},
	{"forbidden alternatives", root(`<choice><element name="a" minOccurs="0" maxOccurs="0"/></choice>`), []string{`<t:r/>`, `!<t:r><a/></t:r>`}},
	{"mixed", `<element name="r"><complexType mixed="true"><sequence><element name="a"/><element name="b"/></sequence></complexType></element>`,
		[]string{`<t:r>1<a/>2<b/>3</t:r>`, `!<t:r>1<b/></t:r>`}},
	{"attributes", root(`<attributeGroup ref="t:g"/><attribute name="f" type="decimal" fixed="1.0" form="qualified"/>`) +
		`<attributeGroup name="g"><attribute name="a" type="int" use="required"/></attributeGroup>`,
		[]string{`<t:r a=" 1 " t:f="01"/>`, `<t:r a="1" xsi:schemaLocation="a b"/>`, `!<t:r/>`, `!<t:r a="1" t:f="2"/>`, `!<t:r a="1" f="1"/>`, `!<t:r a="1" xsi:other=""/>`}},
	{"xml attributes", `<import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>` + root(`<attributeGroup ref="xml:specialAttrs"/>`),
		[]string{`<t:r xml:lang="" xml:space="preserve" xml:id="a"/>`, `!<t:r xml:lang="?"/>`}},
	{"default", `<element name="r" type="int" default="3"/>`, []string{`<t:r/>`, `<t:r>4</t:r>`, `!<t:r> </t:r>`}},
	{"fixed", `<element name="r" type="decimal" fixed="3"/>`, []string{`<t:r/>`, `<t:r>3.0</t:r>`, `!<t:r>4</t:r>`, `!<t:r xsi:type="xs:negativeInteger"/>`}},
	{"fixed and mixed", `<element name="r" fixed="a"/>`, []string{`<t:r/>`, `<t:r>a</t:r>`, `!<t:r> a</t:r>`, `!<t:r>a<b/></t:r>`}},
	{"nil", `<element name="r" nillable="true"><complexType><sequence><element name="a"/></sequence><attribute name="n" use="required"/></complexType></element><element name="s"/>`,
		[]string{`<t:r n="" xsi:nil="1"/>`, `<t:r n="" xsi:nil="false"> <a/></t:r>`, `!<t:r xsi:nil="true"/>`, `!<t:r n="" xsi:nil="true"> </t:r>`, `!<t:r n=""/>`, `!<t:s xsi:nil="false"/>`}},
	{"xsi:type", shapes + `<element name="r" type="t:Shape"/><element name="b" type="t:Shape" block="extension"/>`,
		[]string{`<t:r xsi:type="t:Circle" id=""><radius>1</radius></t:r>`, `<t:r xsi:type="t:Shape"/>`, `<t:b xsi:type="t:Point"/>`, `!<t:r><radius>1</radius></t:r>`,
			`!<t:r xsi:type="t:Point" id=""/>`, `!<t:r xsi:type="xs:int">1</t:r>`, `!<t:b xsi:type="t:Circle"><radius>1</radius></t:b>`}},
	{"types alone", shapes, []string{`<any xsi:type="t:Shape" id=""/>`, `!<any/>`}},
	{"abstract type", `<element name="r" type="t:A"/><complexType name="A" abstract="true"/>
		<complexType name="B"><complexContent><extension base="t:A"/></complexContent></complexType>`,
		[]string{`<t:r xsi:type="t:B"/>`, `!<t:r/>`, `!<t:r xsi:type="t:A"/>`}},
	{"xsi:type of a union's member", `<element name="r"><simpleType><union memberTypes="int date"/></simpleType></element>`,
		[]string{`<t:r>2020-01-01</t:r>`, `<t:r xsi:type="xs:byte">1</t:r>`, `!<t:r xsi:type="xs:byte">300</t:r>`, `!<t:r xsi:type="xs:long">1</t:r>`}},
	{"simple content", `<element name="r" type="t:Small"/>
		<complexType name="Sum"><simpleContent><extension base="int"><attribute name="unit"/></extension></simpleContent></complexType>
		<complexType name="Small"><simpleContent><restriction base="t:Sum"><maxInclusive value="9"/></restriction></simpleContent></complexType>`,
		[]string{`<t:r unit="m">9</t:r>`, `!<t:r>10</t:r>`}},
	{"substitution groups", shapes + root(`<choice><element ref="t:head"/><element ref="t:closed"/></choice>`) + `
		<element name="head" type="t:Shape" abstract="true" block="extension"/><element name="closed" block="substitution"/>
		<element name="same" substitutionGroup="t:head"/><element name="point" type="t:Point" substitutionGroup="t:same"/>
		<element name="circle" type="t:Circle" substitutionGroup="t:head"/><element name="other" substitutionGroup="t:closed"/>`,
		[]string{`<t:r><t:same id=""/></t:r>`, `<t:r><t:point/></t:r>`, `!<t:r><t:head/></t:r>`, `!<t:head/>`, `!<t:r><t:other/></t:r>`, `!<t:r><t:circle><radius>1</radius></t:circle></t:r>`}},
	{"strict wildcard", root(`<sequence><any/></sequence><anyAttribute/>`) + `<element name="n" type="int"/><attribute name="n" type="int"/>`,
		[]string{`<t:r t:n="1"><t:n>1</t:n></t:r>`, `<t:r><u xsi:type="xs:int">1</u></t:r>`, `!<t:r><u/></t:r>`, `!<t:r><t:n/></t:r>`, `!<t:r u=""><t:n>1</t:n></t:r>`}},
	{"lax wildcard", root(`<sequence><any namespace="##other" processContents="lax"/></sequence>`) + `<element name="n" type="int"/><attribute name="n" type="int"/>`,
		[]string{`<t:r><o:u a="">x<v/></o:u></t:r>`, `!<t:r><u/></t:r>`, `!<t:r><o:u><t:n/></o:u></t:r>`, `!<t:r><o:u t:n="x"/></t:r>`, `!<t:r><o:u xsi:type="xs:int"/></t:r>`}},
	{"skip wildcard", root(`<sequence><any namespace="##local ##targetNamespace" processContents="skip"/></sequence>`) + `<element name="n" type="int"/>`,
		[]string{`<t:r><t:n xsi:type="none"><t:n/></t:n></t:r>`, `!<t:r><o:u/></t:r>`}},
	{"wildcard union and intersection", `<element name="r" type="t:B"/>
		<attributeGroup name="g"><anyAttribute namespace="##other"/></attributeGroup>
		<complexType name="A"><attributeGroup ref="t:g"/><anyAttribute namespace="urn:o urn:t"/></complexType>
		<complexType name="B"><complexContent><extension base="t:A"><anyAttribute namespace="##local" processContents="skip"/></extension></complexContent></complexType>`,
		[]string{`<t:r a="" o:a=""/>`, `!<t:r t:a=""/>`}},
	{"IDs", root(`<sequence><element name="i" type="ID" maxOccurs="2"/></sequence><attribute name="to" type="IDREFS"/>`),
		[]string{`<t:r to="a b"><i>a</i><i>b</i></t:r>`, `!<t:r><i>a</i><i>a</i></t:r>`, `!<t:r to="b"><i>a</i></t:r>`}},
	{"keys", `<element name="r"><complexType><choice maxOccurs="unbounded">
			<element name="k"><complexType><attribute name="n" type="int"/></complexType></element><element name="use" type="int"/>
		</choice></complexType>
		<key name="k"><selector xpath=".//k"/><field xpath="attribute::n"/></key>
		<keyref name="u" refer="t:k"><selector xpath="./use | t:*"/><field xpath="."/></keyref></element>`,
		[]string{`<t:r><use>01</use><k n="1"/></t:r>`, `!<t:r><k n="1"/><k n="+1"/></t:r>`, `!<t:r><k/></t:r>`, `!<t:r><use>1</use></t:r>`}},
	{"keys leave out what is skipped", `<element name="r"><complexType><sequence>
			<element name="k" minOccurs="0"><complexType><attribute name="n"/></complexType></element>
			<any namespace="##other" processContents="skip" minOccurs="0" maxOccurs="2"/>
			<element name="use" type="string" minOccurs="0"/>
			<element name="k" minOccurs="0" form="qualified"><complexType><attribute name="n"/></complexType></element>
		</sequence></complexType>
		<key name="k"><selector xpath=".//k | t:k | o:*"/><field xpath="@n"/></key>
		<keyref name="u" refer="t:k"><selector xpath="use"/><field xpath="."/></keyref></element>`,
		[]string{`<t:r><o:a/></t:r>`, `<t:r><k n="1"/><o:a n="1"><k n="1"/></o:a></t:r>`,
			`!<t:r><o:a n="1"/><use>1</use></t:r>`, `!<t:r><k n="1"/><o:a><k/></o:a><use>2</use><t:k n="1"/></t:r>`,
			`!<t:r><o:a><k/></o:a><use>1</use><t:k/></t:r>`}},
	{"xsi:type of an inner union", `<simpleType name="When"><union memberTypes="date gYear"/></simpleType>
		<simpleType name="Soon"><restriction base="t:When"><enumeration value="2020"/></restriction></simpleType>
		<element name="r"><simpleType><union memberTypes="t:When t:Soon boolean"/></simpleType></element>
		<element name="w" type="t:When"/>`,
		[]string{`<t:r xsi:type="xs:gYear">2020</t:r>`, `<t:w xsi:type="t:Soon">2020</t:w>`,
			`!<t:r xsi:type="t:When">2020</t:r>`, `!<t:r xsi:type="t:Soon">2020</t:r>`}},
	{"default that xsi:type has no room for", `<element name="r" default="none"/><complexType name="Empty"/>
		<complexType name="Lines"><sequence><element name="a" minOccurs="0"/><element name="b" minOccurs="0"/></sequence></complexType>`,
		[]string{`<t:r xsi:type="t:Lines"> <b/> </t:r>`, `<t:r xsi:type="t:Lines"><a/><b/></t:r>`, `<t:r xsi:type="t:Lines"> </t:r>`,
			`!<t:r xsi:type="t:Lines"/>`, `!<t:r xsi:type="t:Lines">x</t:r>`, `!<t:r xsi:type="t:Empty"/>`, `!<t:r xsi:type="t:Empty"> </t:r>`}},
	{"notations", `<notation name="png" public="image/png"/><element name="r"><simpleType><restriction base="NOTATION"><enumeration value="t:png"/></restriction></simpleType></element>`,
		[]string{`<t:r>t:png</t:r>`, `!<t:r>png</t:r>`}},
	{"version conditions", root(`<attribute name="a" vc:maxVersion="1.1"/><attribute name="b" vc:minVersion="1.1"/>
		<attribute name="c" vc:typeAvailable="int error"/><attribute name="d" vc:facetUnavailable="assertion"/><assert test="@a" vc:minVersion="1.1"/>`),
		[]string{`<t:r a="" d=""/>`, `!<t:r b=""/>`, `!<t:r c=""/>`}},
}

func TestInstances(t *testing.T) {
	for _, c := range instanceCases {
		t.Run(c.name, func(t *testing.T) { judge(t, files{"main.xsd": inT(c.body)}.mustLoad(t), c.docs...) })
	}
}
