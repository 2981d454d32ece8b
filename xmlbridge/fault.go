package xmlbridge

import "github.com/xre/xre/diag"

// The codes of the diagnostics that callers tell apart.
const (
	CodeUnresolved       diag.Code = "unresolved-reference"
	codeOutsideFile      diag.Code = "outside-file"
	CodeUnreadable       diag.Code = "unreadable-file"
	CodeUndeclaredEntity diag.Code = "undeclared-entity"
)

const (
	codeSyntax         diag.Code = "malformed-xml"
	codeDTDSyntax      diag.Code = "malformed-dtd"
	codeEncoding       diag.Code = "bad-encoding"
	codeCharacter      diag.Code = "forbidden-character"
	codeMismatchedTag  diag.Code = "mismatched-tag"
	codeDuplicateAttr  diag.Code = "duplicate-attribute"
	codeNamespace      diag.Code = "bad-namespace"
	codeEntity         diag.Code = "bad-entity-reference"
	codeEntityNesting  diag.Code = "entity-nesting"
	codeStandalone     diag.Code = "not-standalone"
	codeTokenSpace     diag.Code = "space-in-token"
	codeXInclude       diag.Code = "bad-xinclude"
	codeDepthLimit     diag.Code = "max-depth"
	codeExpansionLimit diag.Code = "max-expansion"
	codeTooLarge       diag.Code = "document-too-large"
)

// A bailout unwinds the parser after a fatal error. No bailout leaves this package.
type bailout struct{ *diag.Diagnostic }

func bail(err error) { panic(bailout{diag.From(err)[0]}) }

// caught returns the diagnostic in the result of recover. Any other panic goes on.
func caught(recovered any) *diag.Diagnostic {
	b, ok := recovered.(bailout)
	if !ok && recovered != nil {
		panic(recovered)
	}
	return b.Diagnostic
}

// try runs f, and returns the diagnostic with which it bailed out, or nil.
func try(f func()) (d *diag.Diagnostic) {
	defer func() { d = caught(recover()) }()
	f()
	return nil
}
