// Package xmlbridge reads and writes XML 1.0 (fifth edition) with namespaces.
//
// A [Scanner] streams the tokens of a document and checks that it is well-formed. It reads the
// document's [DTD], expands entities, supplies attribute defaults and, if asked, follows XIncludes.
// A [Tree] is a whole document as an index over its source, so that any [Node] can be copied byte
// for byte. A [Resolver] decides which file a reference names, and whether it may be read.
//
// The work is done in internal packages, each of which imports only those before it: resolve (files),
// lex (characters and entities), dtdsyntax (declarations), scan (tokens) and tree (the index of nodes).
//
// Errors are values of the type *diag.Diagnostic.
package xmlbridge
