package xre_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"testing/fstest"

	"github.com/beevik/etree"

	"github.com/xre/xre"
	"github.com/xre/xre/diag"
)

var ctx = context.Background()

func ExampleSchema_Validate() {
	schema, err := xre.Load(ctx, "examples/orders/orders-v1.xsd", nil)
	if err != nil {
		log.Fatal(err)
	}
	order := `<order><customer><name>Ada</name></customer><item sku="TEA"/></order>`
	err = schema.Validate(ctx, "order.xml", strings.NewReader(order))
	for _, d := range diag.From(err) {
		fmt.Println(d.Location, d.Code, d.Path)
	}
	// Output: order.xml:1:45 missing-attribute /order/item
}

func ExampleSchema_ValidateTree() {
	files := fstest.MapFS{"note.rnc": {Data: []byte("element note { element to { text }+ }")}}
	schema, err := xre.Load(ctx, "note.rnc", &xre.Options{FS: files})
	if err != nil {
		log.Fatal(err)
	}
	doc := etree.NewDocument()
	doc.CreateElement("note").CreateElement("to").SetText("Ada")
	fmt.Println(schema.ValidateTree(ctx, doc))
	// Output: <nil>
}

func ExampleCompare() {
	v1, err := xre.Load(ctx, "examples/orders/orders-v1.xsd", nil)
	if err != nil {
		log.Fatal(err)
	}
	v2, err := xre.Load(ctx, "examples/orders/orders-v2.xsd", nil)
	if err != nil {
		log.Fatal(err)
	}
	breaks, err := xre.Compare(ctx, v1, v2, nil)
	if err != nil {
		log.Fatal(err) // undecided: there may be more breaks
	}
	for _, b := range breaks {
		fmt.Println(b.Message)
	}
	// Output:
	// `tel` is no longer allowed in `customer`
	// `fax` is no longer allowed in `customer`
}

func ExampleProgram_Transform() {
	program, err := xre.LoadProgram(ctx, "examples/orders/migrate.xre", nil)
	if err != nil {
		log.Fatal(err)
	}
	order := `<order><customer><name/><tel>1</tel></customer><item sku='A' qty='2'/></order>`
	if err := program.Transform(ctx, os.Stdout, "order.xml", strings.NewReader(order), nil); err != nil {
		log.Fatal(err)
	}
	// Output: <order><customer><name/><phone>1</phone></customer><item sku='A' qty='2'/></order>
}

func ExampleEdit_Apply() {
	ctx := context.Background()
	options := &xre.EditOptions{Params: map[string]string{"v": "1.1"}}
	edit, err := xre.NewEdit(ctx, `project/version[_] => version[v]`, options)
	if err != nil {
		log.Fatal(err)
	}
	pom := `<project xmlns="urn:pom"><version>1.0</version></project>`
	if err := edit.Apply(ctx, os.Stdout, "pom.xml", strings.NewReader(pom)); err != nil {
		log.Fatal(err)
	}
	err = edit.Apply(ctx, os.Stdout, "other.xml", strings.NewReader(`<project><versions/></project>`))
	fmt.Print("\n", diag.From(err)[0].Hint)
	// Output:
	// <project xmlns="urn:pom"><version>1.1</version></project>
	// there is no element `version`; did you mean `versions`?
}
