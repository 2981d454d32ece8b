package output

import "testing"

func TestLinesEndInAnyOfThreeWays(t *testing.T) {
	for _, c := range []struct {
		text, line, indentation string
		hasEnd                  bool
	}{
		{"\n", "\n", "", true},
		{"\r", "\r", "", true},
		{"x\r\n\t ", "\r\n\t ", "\t ", true},
		{"\n\n ", "\n ", " ", true},
		{"\n x ", "", "", true},
		{"  ", "", "", false},
	} {
		line := lineStart([]byte(c.text))
		if string(line) != c.line || string(indentation(line)) != c.indentation || hasLineEnd([]byte(c.text)) != c.hasEnd {
			t.Errorf("%q ends with the line %q", c.text, line)
		}
	}
}
