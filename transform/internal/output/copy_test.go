package output

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform/internal/check"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A needless "no" from the tests in copy.go changes no byte of a result, so they are tested here, one by one.

// between returns a writer for a document, from one type to another. They may use the types of a small DTD.
func between(t *testing.T, from, to, document string) *writer {
	t.Helper()
	files := fstest.MapFS{"d.dtd": {Data: []byte("<!ELEMENT l (e*)> <!ELEMENT e EMPTY>")}}
	schemas := spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: files}))
	loader := elaborate.NewLoader(schemas.Store, schemas.Import)
	source := `import "d.dtd" as d  type S = s[S*]  fun main(` + from + `) -> ` + to + ` = error("")`
	module := loader.File("p.xre", []byte(source))
	if module == nil {
		t.Fatal(loader.Diagnostics)
	}
	p, found := check.Program(t.Context(), module, ir.Greedy, 0)
	tree, err := xmlbridge.Parse("in.xml", []byte(document), xmlbridge.Options{})
	if p == nil || err != nil {
		t.Fatal(found, err)
	}
	options := Options{Store: p.Store, Type: p.Output.Start, InputType: p.Input.Start, Grain: 1}
	return &writer{Printer: NewPrinter(&value.Document{Tree: tree}, options)}
}

func TestTriviaFit(t *testing.T) {
	for _, c := range []struct {
		typ, document string
		want          bool
	}{
		{"r[a[]*]", "<r> <a/> </r>", true},
		{"r[a[]*]", "<r>&#32;<a> </a></r>", true},
		{"r[String?]", "<r> </r>", false},
		{"r[String?]", "<r><!--c--></r>", true},
		{"r[String?]", "<r><![CDATA[]]></r>", true},
		{"r[(String | a[])*]", "<r> </r>", true},
		{"r[(String | a[])*]", "<r> <a/> </r>", true},
		{"r[(String | a[])*]", "<r>t<a/> </r>", false},
		{"r[Any]", "<r> <a/> </r>", true},
		{"r[Any]", "<r>t<a/> </r>", false},
		{"r[Int, a[]*]", "<r>1<a/> </r>", true},
		{"r[(String | a[])?]", "<r>t<a/> </r>", true},
		{"r[(String, a[]), b[]]", "<r>t<a/> <b/></r>", true},
		{"r[String*, a[]]", "<r>t<a/> </r>", true},
		{"d", "<l> <!--&#32;--><e/></l>", true},
		{"d", "<l>&#32;</l>", false},
		{"d", "<l><![CDATA[ ]]></l>", false},
		{"d", "<l><e><!--c--></e></l>", false},
	} {
		w := between(t, "r[]", c.typ, c.document)
		root := w.doc.Tree.Root()
		if got := w.triviaFit(root, w.typeAt(root, w.documentType)); got != c.want {
			t.Errorf("%s as %s: got %v", c.document, c.typ, got)
		}
	}
}

func TestElementsAreCopiedUnseenOnlyIfAllTheirTriviaMustFit(t *testing.T) {
	for _, c := range []struct {
		from, to string
		want     bool
	}{
		{"r[a[]*]", "r[(a[] | b[])*]", true},
		{"r[a[] | b[]]", "r[a[]]", true}, // no copy holds a b
		{"r[S*]", "r[S+]", true},
		{"r[String?]", "r[String?]", true},
		{"r[Int]", "r[String?]", true},
		{"r[Int?]", "r[String?]", false},
		{"r[a[]]", "r[a[String?]]", false},
		{"r[a[]]", "r[(String | a[])*]", false},
		{"r[Any]", "r[a[]*]", false},
		{"r[a[]*]", "r[Any]", false},
		{"r[l[e[]*]]", "r[d]", false},
	} {
		w := between(t, c.from, c.to, "<r><a/><b/><s/><l/></r>")
		root := w.doc.Tree.Root()
		from, to := w.inputType(root, w.documentType.table), w.typeAt(root, w.documentType)
		if got := w.containsTrivia(from, to, map[[2]*elementType]bool{}); got != c.want {
			t.Errorf("from %s to %s: got %v", c.from, c.to, got)
		}
	}
	// This input is not of its type, so a yes shows that nothing looked at it.
	w := between(t, "r[Int]", "r[String?]", "<r> </r>")
	if !w.canCopy(w.doc.Root(), w.typeAt(w.doc.Tree.Root(), w.documentType)) {
		t.Error("the element was looked at")
	}
}

// longWrites keeps the writes that hold a long element.
type longWrites []string

var long = "<a>" + strings.Repeat("x", minCopy) + "</a>"

func (l *longWrites) Write(p []byte) (int, error) {
	if strings.Contains(string(p), long) {
		*l = append(*l, strings.ReplaceAll(string(p), long, "A"))
	}
	return len(p), nil
}

func TestUntouchedSiblingsLeaveInOneWrite(t *testing.T) {
	for _, c := range []struct {
		to, document string
		want         []string
	}{
		{"r[a[String]*]", "<r> A A A </r>", []string{"<r> A A A </r>"}},
		{"r[(a[String] | b[String?])*]", "<r> A A A <b> </b> A A </r>", []string{"A", " A A", " A A"}},
	} {
		w := between(t, "r[a[String]*]", c.to, strings.ReplaceAll(c.document, "A", long))
		w.options.InputType = nil
		var got longWrites
		if err := w.WriteDocument(&got, w.doc.Root(), Form{}); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s as %s is written as %q, and %v", c.document, c.to, got, err)
		}
	}
}

func TestAnUntouchedRootOfTheSameTypeIsTheInput(t *testing.T) {
	w := between(t, "S", "S", "<s><s/></s>")
	if !w.isInput(w.doc.Root()) {
		t.Error("it is gone through")
	}
}

func TestTheInputTypeIsNotAskedUnderADTD(t *testing.T) {
	w := between(t, "S", "S", "<s><s/></s>")
	for _, w.underDTD = range []bool{false, true} {
		if typ := w.inputType(w.doc.Tree.Root(), w.documentType.table); (typ == nil) != w.underDTD {
			t.Errorf("with underDTD %v, got %v", w.underDTD, typ)
		}
	}
}
