package script

import (
	"fmt"
	"testing"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
)

func TestRuns(t *testing.T) {
	for _, c := range []struct{ language, text, want string }{
		{"", "café — 3", "[]"},
		{"", "טוב 3!", "[[{טוב 3! 1 he-IL}]]"},
		{"", "a טוב!", "[[{a  0 } {טוב 1 he-IL} {! 0 }]]"},
		{"", "טוב a (b)", "[[{טוב  1 he-IL} {a (b) 0 }]]"},
		{"fa", "سلام", "[[{سلام 1 fa}]]"},
		{"zh-TW", "港", "[[{港 3 zh-TW}]]"},
		{"zh-TW", "港へ", "[[{港へ 3 ja-JP}]]"},
		{`"><`, "ไทย\xff", "[[{ไทย 2 th-TH} {\xff 0 }]]"},
	} {
		b := blocks.Block{Spans: []blocks.Span{{Text: c.text}}}
		p := Survey(&blocks.Page{About: schema.About{Language: c.language}, Blocks: []blocks.Block{b}})
		if got := fmt.Sprint(p.Runs(b.Spans, p.IsRightToLeft(&b))); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}
