package spelling

import (
	"slices"
	"testing"
)

func TestClosest(t *testing.T) {
	names := []string{"email", "name", "names", "Person", "x"}
	for name, want := range map[string]string{"emial": "email", "person": "Person", "nam": "name", "y": "", "phone": ""} {
		if got, ok := Closest(name, slices.Values(names)); got != want || ok != (want != "") {
			t.Errorf("Closest(%q) = %q, want %q", name, got, want)
		}
	}
}
