// Package docs holds the part of the manual that the command quotes.
package docs

import _ "embed" // for the directive

// Diagnostics is the page that gives the meaning of every diagnostic code, in Markdown.
//
//go:embed diagnostics.md
var Diagnostics string
