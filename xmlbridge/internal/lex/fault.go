package lex

import "github.com/xre/xre/diag"

// The codes of the faults that can be found in any text that is read.
const (
	CodeSyntax         diag.Code = "malformed-xml"
	codeEncoding       diag.Code = "bad-encoding"
	codeCharacter      diag.Code = "forbidden-character"
	CodeNamespace      diag.Code = "bad-namespace"
	CodeEntity         diag.Code = "bad-entity-reference"
	CodeDepthLimit     diag.Code = "max-depth"
	codeExpansionLimit diag.Code = "max-expansion"
)

// A bailout unwinds the parser after a fatal error. No bailout leaves xmlbridge.
type bailout struct{ *diag.Diagnostic }

// Bail stops reading, with an error that [Try] or [Caught] takes.
func Bail(err error) { panic(bailout{diag.From(err)[0]}) }

// Caught returns the diagnostic in the result of recover. Any other panic goes on.
func Caught(recovered any) *diag.Diagnostic {
	b, ok := recovered.(bailout)
	if !ok && recovered != nil {
		panic(recovered)
	}
	return b.Diagnostic
}

// Try runs f, and returns the diagnostic with which it bailed out, or nil.
func Try(f func()) (d *diag.Diagnostic) {
	defer func() { d = Caught(recover()) }()
	f()
	return nil
}
