package datatype

import (
	"regexp"

	"github.com/xre/xre/retype/datatype/internal/regex"
)

// Search compiles an XSD regex for finding its matches within a text. As in
// XPath's functions, groups capture, and ^ and $ stand for the ends of the text.
func Search(xsdRegex string) (*regexp.Regexp, error) {
	if _, err := Pattern(xsdRegex); err != nil {
		return nil, err
	}
	return regexp.Compile(regex.ToRE2(xsdRegex))
}
