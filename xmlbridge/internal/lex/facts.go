package lex

// Facts are what is known about how a token or node was written.
type Facts uint16

// The facts.
const (
	IsSpace      Facts = 1 << iota // nothing but white space
	HasCDATA                       // holds a CDATA section
	HasCharRef                     // holds a character reference
	UsesDTD                        // holds a reference to a declared entity, or a defaulted attribute
	Decoded                        // the value is not the bytes of the source
	BeforeEndTag                   // an end tag comes next
	Unfinished                     // another chunk of the comment or processing instruction comes next
)

// A Span is a range of bytes in a document's text.
type Span struct{ Start, End int }
