package location

import (
	"fmt"
	"testing"
)

func TestCut(t *testing.T) {
	for name, want := range map[string]string{
		"a": "a 0 0", "a:3": "a 3 0", "a:3:4:": "a 3 4", "a:1:2:3": "a:1 2 3", "a:": "a: 0 0", ":3": ":3 0 0", "12": "12 0 0", `C:\a:-1`: `C:\a:-1 0 0`,
	} {
		if path, line, column := Cut(name); fmt.Sprintf("%s %d %d", path, line, column) != want {
			t.Errorf("%s gives %s %d %d, want %s", name, path, line, column, want)
		}
	}
}
