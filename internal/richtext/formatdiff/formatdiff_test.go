package formatdiff

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func textOf(t rapid.TB, markup string) piece.Text {
	t.Helper()
	text, err := quirefile.Decode([]byte("quire 1\n" + markup + "\n"))
	must(t, err)
	return text
}

func said(changes []Change) string {
	var all []string
	for _, c := range changes {
		all = append(all, c.String())
	}
	return strings.Join(all, "; ")
}

func TestChangesInWords(t *testing.T) {
	for _, c := range [][3]string{
		{"in late today", "in {bold|late} today", `bold on "late"`},
		{"in {bold strike|late} today", "in {bold|late} today", `strike-through off "late"`},
		{"see {link=a.org|the log}", "now see {link=b.org|the log}", `link of "the log": a.org -> b.org`},
		{"see {link=a.org|log}", "see {link=b.org|book}", `link of "book": a.org -> b.org`},
		{"one two three", "{colour=red|one }{bold colour=red|two} three", `colour of "one two": none -> red; bold on "two"`},
		{"one\ntwo", "{italic|one}\n{italic|two}", `italic on "one two"`},
		{"Tides\nturn", "{:style=heading1}The Tides\nturn", `paragraph style of "The Tides": body -> heading1`},
		{"a\nb\nc", "a\n{:list=bullet}b\n{:list=bullet}c", `list of "b c": none -> bullet`},
		{"a\n\nb", "a\n{:align=centre}\nb", `alignment of an empty paragraph: default -> centre`},
		{"a", "a\n{:style=quotation}new", `paragraph style of "new": body -> quotation`},
		{"a", "{!style.aside=\"colour=grey italic=on\"}\na", `style "aside": none -> colour grey, italic`},
		{"a", "{!style.heading1=plain}\na", `style "heading1": bold, colour blue -> plain`},
		{strings.Repeat("é", 40), "{code|" + strings.Repeat("é", 40) + "}", `code on "` + strings.Repeat("é", 24) + `…"`},
		{"x2", "x{script=super|2}", `superscript on "2"`},
		{"H{script=sub|2}O", "H2O", `subscript off "2"`},
		{"{:list=bullet task=todo}wash", "{:list=bullet task=done}wash", `task of "wash": to do -> done`},
		{"{:cell=t.1.a}a\n{:cell=t.1.b}b\nc", "{:cell=t.1.a header}a\n{:cell=t.1.b header}b\nc", `header row on "a b"`},
		{"a", "{!title=Tides}\n{!paper=A5}\na", "paper size: default -> A5; document's title: none -> Tides"},
		{"{picture=f0 picture.text=Map|\ufffc}", "{picture=f0 picture.text=Chart|\ufffc}", `description of "[picture]": Map -> Chart`},
		// These are changes of text alone.
		{"a\nb", "a\n{:cell=t.1.a}x\n{:cell=t.1.b}y\nb", ""},
		{"{:cell=t.1.a}x\nb", "{:cell=u.2.a}x\nb", ""},
		{"a", "a{note=n1|\ufffc}{picture=f0 picture.text=Map|\ufffc}{field=contents|\ufffc}\n{:note=n1}Ibid.", ""},
		{"a{note=n1|\ufffc}", "a{note=n2|\ufffc}", ""},
		{"{bold|very late}", "{bold|very very late indeed}", ""},
		{"a {bold|b} c", "a c", ""},
		{"{:style=heading1}Tides", "{:style=heading1}Tides\nturn", ""},
		{"{:list=bullet}a", "{:list=bullet}a\n{:list=bullet}b", ""},
		{"{:style=heading1}a\nb", "{:style=heading1}a b", ""},
		{"a", "{!encoding=latin1}\na", ""},
	} {
		if got := said(OfTexts(textOf(t, c[0]), textOf(t, c[1]))); got != c[2] {
			t.Errorf("%q to %q gave\n%s, want\n%s", c[0], c[1], got, c[2])
		}
	}
}

func TestSettingShowsNoID(t *testing.T) {
	for _, c := range [][3]string{
		{schema.InCell, "t.1.a", "table cell"}, {schema.NoteMark, "n1", "footnote"}, {schema.Picture, "f0", "picture"},
		{schema.Script, schema.Sub, "subscript"}, {schema.Task, schema.ToDo, "task to do"}, {schema.Header, "", "no header row"},
	} {
		if got := Setting(c[0], c[1]); got != c[2] {
			t.Errorf("%s=%s is %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func timelineOf(t rapid.TB, base piece.Text, r *collab.Replica) *history.Timeline {
	t.Helper()
	timeline, err := history.New(base, history.Stamp{}, r.Since(nil))
	must(t, err)
	return timeline
}

func TestVersions(t *testing.T) {
	base := textOf(t, "one\nin late")
	r := collab.New(1, base)
	must(t, r.Edit(undo.Meta{Time: 1}, piece.Edit{From: 7, To: 11, Key: schema.Bold, Value: schema.On}))
	must(t, r.Edit(undo.Meta{Time: 2}, piece.Edit{Text: "zero\n"}))
	must(t, r.Edit(undo.Meta{Time: 3}, timelineOf(t, base, r).NameEdits(1, "draft", r.Text().Len())...))
	must(t, r.Edit(undo.Meta{Time: 4}, piece.Edit{From: 12, To: 16, Key: schema.Bold}))
	w := timelineOf(t, base, r).Walk()
	for span, want := range map[[2]int]string{{0, 3}: `bold on "late"`, {1, 3}: "", {2, 3}: "", {3, 4}: `bold off "late"`, {0, 4}: ""} {
		if got := said(Between(w, span[0], span[1])); got != want {
			t.Errorf("versions %v differ by %q, want %q", span, got, want)
		}
	}
	if c := Between(w, 0, 2)[0]; c.Line != 3 || c.From != 12 || c.To != 16 {
		t.Errorf("the change is at %+v", c)
	}
}

// Looking only where the edits were must find what looking everywhere does.
func TestNoChangeIsMissed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := textOf(t, "one {bold|two} three\n{:list=bullet}four\n\nfive")
		r := collab.New(1, base)
		for i := range 8 {
			from := rapid.IntRange(0, r.Text().Len()).Draw(t, "from")
			e := piece.Edit{From: from, To: min(r.Text().Len(), from+rapid.IntRange(0, 6).Draw(t, "length"))}
			if e.From < e.To && rapid.Bool().Draw(t, "formats") {
				e.Key, e.Value = schema.Bold, rapid.SampledFrom([]string{"", schema.On}).Draw(t, "value")
			} else {
				e.Text = rapid.SampledFrom([]string{"x", "y\n"}).Draw(t, "text")
			}
			must(t, r.Edit(undo.Meta{Time: int64(i)}, e))
		}
		wantAsEverywhere(t, timelineOf(t, base, r).Walk().Compare(0, 8))
	})
}

func TestNewTextThatWasFormattedInPartsIsJudgedWhole(t *testing.T) {
	base := textOf(t, "one {bold|two}")
	r := collab.New(1, base)
	bold := func(at int) piece.Edit { return piece.Edit{From: at, To: at + 1, Key: schema.Bold, Value: schema.On} }
	for i, e := range []piece.Edit{{From: 0, To: 4, Text: "xy\nz"}, bold(1), bold(3)} {
		must(t, r.Edit(undo.Meta{Time: int64(i)}, e))
	}
	wantAsEverywhere(t, timelineOf(t, base, r).Walk().Compare(0, 3))
}

func wantAsEverywhere(t rapid.TB, c history.Comparison) {
	t.Helper()
	bold := func() (ranges [][2]int) {
		for _, change := range Of(c) {
			if change.Key == schema.Bold {
				ranges = append(ranges, [2]int{change.From, change.To})
			}
		}
		return ranges
	}
	got := bold()
	c.Touched = history.CompareTexts(c.Old, c.New).Touched
	if want := bold(); !slices.Equal(got, want) {
		t.Fatalf("found %v, want %v", got, want)
	}
}
