package threads_test

import (
	"runtime"
	"strings"
	"testing"

	"quire/internal/review/collision"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/piece"
	"quire/undo"
)

// formattedPair returns two editors of a .quire file's text.
func formattedPair(t *testing.T, file string) (ann, ben *person) {
	text, err := quirefile.Decode([]byte("quire 2\n" + file))
	if err != nil {
		t.Fatal(err)
	}
	base := undo.Checkpoint{Text: text}
	return newPerson(t, "ann", threads.Editor, base), newPerson(t, "ben", threads.Editor, base)
}

// retypes replaces words by others in their formats.
func (p *person) retypes(old, words string) {
	from, to := p.at(old)
	p.must(p.me.Edit([]piece.Edit{{From: from, To: to, Text: words, Props: p.me.Text().PropsAt(from)}}, false))
}

// cuts deletes words as the editor does, which leaves the last paragraph in its place.
func (p *person) cuts(words string) {
	from, to := p.at(words)
	text, edits := p.me.Text(), []piece.Edit{{From: from, To: to}}
	if to == text.Len() {
		for _, key := range []string{schema.InCell, schema.InNote} {
			edits = append(edits, piece.Edit{From: from, To: from + 1, Key: key, Value: text.PropsAt(from).Get(key)})
		}
	}
	p.must(p.me.Edit(edits, false))
}

func (p *person) file() string { return string(quirefile.EncodeWithThreads(p.me.Text(), nil)) }

func TestAKeptVersionComesBackWithItsFormats(t *testing.T) {
	const table = "{:cell=t.q.1}Part\n{:cell=t.q.2}Kind\n{:cell=t.r.1}Roof\n{:cell=t.r.2}Slate\n{:cell=t.s.1}Wall\n{:cell=t.s.2}Brick\n"
	for name, c := range map[string]struct{ file, at, typed, cut string }{
		"a row":         {table, "Slate|", " more", "Roof\nSlate\n"},
		"the last row":  {table, "Wal|l", "xx", "\nWall\nBrick"},
		"the last cell": {table, "Brick|", " more", "\nWall\nBrick"},
		"a cell":        {table, "Slate|", " more", "Slate\n"},
		"an empty row":  {"{:cell=t.r.1}\n{:cell=t.r.2}\nEnd\n", "\n|\n", "new", "\n\n"},
		"a footnote":    {"Tea{note=a|\uFFFC}\n{:note=a}Green.\n", "Green|", " leaf", "\nGreen."},
		"a heading":     {"Top\n{:style=heading1}Plan\nBody text\nEnd\n", "Body| text", " of", "Plan\nBody text\n"},
		"bold words":    {"A {bold|very big} red pier\n", "r|ed", "ust", "very big red "},
	} {
		for _, choice := range []threads.Choice{threads.Mine, threads.Theirs, threads.Both} {
			ann, ben := formattedPair(t, c.file)
			var want [3]string
			open := apart(ann, ben, func() {
				ann.retypes(c.at, c.typed)
				ben.cuts(c.cut)
				want = [3]string{ann.file(), ben.file(), ann.file()}
			})
			if len(open) != 1 {
				t.Fatalf("%s: %q has %d collisions", name, ann.text(), len(open))
			}
			merged := ann.file()
			ann.must(ann.Choose(open[0], choice))
			meet(ann, ben)
			if got := ben.file(); got != want[choice] {
				t.Errorf("%s: choice %d gives\n%swant\n%s", name, choice, got, want[choice])
			}
			ann.undo()
			if ann.file() != merged {
				t.Errorf("%s: undoing choice %d gives\n%swant\n%s", name, choice, ann.file(), merged)
			}
		}
	}
}

func TestAKeptVersionStaysInItsParagraphsNewStyle(t *testing.T) {
	ann, ben := formattedPair(t, "{bold|48,500} pounds\n")
	open := apart(ann, ben, func() {
		ann.retypes("48", "52")
		ben.retypes("500", "750")
	})
	styled, _ := formattedPair(t, "{:style=heading1}{bold|48,500} pounds\n")
	before, _ := formattedPair(t, "{bold|48,500} pounds\n")
	ann.must(ann.me.Edit(diff.Edits(before.me.Text(), styled.me.Text()), false))
	ann.must(ann.Choose(open[0], threads.Both))
	if got := ann.file(); !strings.Contains(got, "{:style=heading1}{bold|") || !strings.Contains(got, "0} pounds") || strings.Count(got, "bold") != 1 {
		t.Error(got)
	}
}

func TestManyCollisionsShareACopyOfTheText(t *testing.T) {
	const size, count = 4 * remark.Reach, 100
	ann, _, _ := team(t, strings.Repeat("a", size))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for at := 0; at < size; at += size / count {
		ann.Collide(collision.Found{From: at, To: at + 1})
	}
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; ann.Collisions() < count || used > 10*size {
		t.Errorf("%d collisions took %d bytes", ann.Collisions(), used)
	}
}
