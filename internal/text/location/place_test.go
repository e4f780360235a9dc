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

func TestCutDropsAMessage(t *testing.T) {
	for name, want := range map[string]string{
		"a.go:189:10: undefined: errors": "a.go 189 10",
		"    a_test.go:12: got 3:4":      "a_test.go 12 0",
		"Makefile:7:all: a b":            "Makefile 7 0",
		"a.f90:7:  x = 1":                "a.f90 7 0",
		"\t/src/a.go:31 +0x1d":           "/src/a.go 31 0",
		`C:\src\a.c:3:4: error: no`:      `C:\src\a.c 3 4`,
		"  --> src/a.rs:2:5":             "src/a.rs 2 5",
		"a.ts(3,14): error TS2304":       "a.ts 3 14",
		"a.go:5:	f(1,2): x":              "a.go 5 0",
		`  File "a b.py", line 9, in f`:  "a b.py 9 0",
		"notes 10:30:00.txt":             "notes 10:30:00.txt 0 0",
		"app.2026-01-02T10:30:00.log":    "app.2026-01-02T10:30:00.log 0 0",
		"copy (2)":                       "copy (2) 0 0",
		"a:b.txt":                        "a:b.txt 0 0",
	} {
		if path, line, column := Cut(name); fmt.Sprintf("%s %d %d", path, line, column) != want {
			t.Errorf("%s gives %s %d %d, want %s", name, path, line, column, want)
		}
	}
}
