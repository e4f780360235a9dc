package lsp

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quire/internal/language"
)

func needs(t *testing.T, program string) {
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
}

// In each text an emoji and an invalid byte come before the names, and the lines end in CRLF.
func TestRealServers(t *testing.T) {
	for program, c := range map[string]struct{ name, marker, text string }{
		"gopls":              {"a.go", "go.mod", "package a\n\n// twice doubles.\nfunc twice(number int) int { return 2 * number }\n\nvar _, _ = \"😀\", twice(1) + missing\n"},
		"pyright-langserver": {"a.py", "setup.py", "def twice(number):\n    'twice doubles.'\n    return 2 * number\n\n_ = '😀', twice(1) + missing\n"},
		"clangd":             {"a.c", "compile_flags.txt", "// twice doubles.\nint twice(int number) { return 2 * number; }\n\nint f(void) { /*😀*/ int n = twice(1); return missing; }\n"},
	} {
		t.Run(program, func(t *testing.T) {
			needs(t, program)
			t.Parallel()
			text := strings.NewReplacer("\n", "\r\n", "😀", "😀\xff").Replace(c.text)
			r := newRig(t, nil, map[string]string{c.name: text, c.marker: map[string]string{"go.mod": "module a\n"}[c.marker]})
			r.edit(c.name, text)
			r.awaitProblem("missing")
			use := text[strings.Index(text, "😀") : strings.LastIndex(text, "twice")+len("tw")]
			if a := r.ask(language.Definition, use, ""); len(a.Places) != 1 || !strings.HasPrefix(text[a.Places[0].Pos:], "twice(") || a.Places[0].Pos > strings.Index(text, "😀") {
				t.Errorf("the definition is %+v", a.Places)
			}
			if a := r.ask(language.References, use, ""); len(a.Places) != 2 || a.Places[1].Pos != strings.LastIndex(text, "twice") {
				t.Errorf("the references are %+v", a.Places)
			}
			if a := r.ask(language.Help, use, ""); !strings.Contains(strings.Join(a.Lines, " "), "twice doubles.") {
				t.Errorf("the help is %q", a.Lines)
			}
			if a := r.ask(language.Signature, use+"ice(", ""); len(a.Lines) != 1 || !strings.Contains(a.Lines[0][a.From:a.To], "number") {
				t.Errorf("the signature is %+v", a)
			}
			if a := r.ask(language.Symbols, "", ""); len(a.Places) == 0 || a.Places[0].Words != "twice" {
				t.Errorf("the symbols are %+v", a.Places)
			}
			if a := r.ask(language.Completion, use, ""); !slices.ContainsFunc(a.Items, func(i language.Item) bool { return i.Text == "twice" && i.From == strings.LastIndex(text, "twice") }) {
				t.Errorf("the completions are %+v", a.Items)
			}
			a := r.ask(language.Rename, use, "both")
			if got, _ := applied(text, a.Changes[0].Hunks); strings.Count(got, "both(") != 2 || strings.ReplaceAll(got, "both", "twice") != text {
				t.Errorf("renaming gives %q", got)
			}
		})
	}
}

func TestGoplsFixesFormatsAndSeesTheDisk(t *testing.T) {
	needs(t, "gopls")
	t.Parallel()
	text := "package a\r\n\r\nimport \"unsafe\"\r\n\r\nvar One=1\r\n"
	r := newRig(t, nil, map[string]string{"go.mod": "module a\n", "a.go": text, "b.go": "package a\n\nvar _ = One\n"})
	r.edit("a.go", text)
	r.awaitProblem(`"unsafe"`)
	if got, _ := applied(text, r.ask(language.Format, "", "").Changes[0].Hunks); got != strings.Replace(text, "=", " = ", 1) {
		t.Errorf("formatting gives %q", got)
	}
	fix := r.ask(language.Fixes, "imp", "").Lines[0]
	if got, _ := applied(text, r.ask(language.Fix, "imp", fix).Changes[0].Hunks); strings.Contains(got, "unsafe") {
		t.Errorf("%s gives %q", fix, got)
	}
	other := "package a\n\n// Another program wrote this.\nvar _, _ = One, One\n"
	r.write("b.go", other)
	change := r.ask(language.Rename, "var O", "Two").Changes[1]
	if got, _ := applied(other, change.Hunks); got != strings.ReplaceAll(other, "One", "Two") || change.Sum != language.Sum(other) || filepath.Base(change.Path) != "b.go" || change.Outside {
		t.Errorf("renaming gives %q by %+v", got, change)
	}
}

func TestAProblemGoesWhenAnotherFileMendsIt(t *testing.T) {
	needs(t, "gopls")
	t.Parallel()
	text := "package a\n\nvar _ = made\n"
	r := newRig(t, nil, map[string]string{"go.mod": "module a\n", "a.go": text})
	r.edit("a.go", text)
	r.awaitProblem("made")
	r.write("b.go", "package a\n\nvar made int\n")
	r.edit("a.go", text+" ")
	r.await(func(report language.Report) bool {
		text += "\n" // typing goes on, since the disk is not looked at for every key
		r.edit("a.go", text)
		r.Offer(r.open)
		return len(report.Problems) == 0
	})
}
