package units_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"quire/piece"
	"quire/ui/internal/guest/units"
)

func inUnits(s string) []uint16 { return utf16.Encode([]rune(strings.ReplaceAll(s, "\r\n", "\n"))) }

func TestThePageStaysEqualToTheText(t *testing.T) {
	parts := rapid.SampledFrom([]string{"a", "\r", "\n", "\r\n", "é", "😀", "\xf0", "\x9f", "\x98\x80", "\xff", "日本", strings.Repeat("x😀\r\n", 200)})
	words := func(t *rapid.T, most int) string {
		return strings.Join(rapid.SliceOfN(parts, 0, most).Draw(t, "words"), "")
	}
	rapid.Check(t, func(t *rapid.T) {
		text := words(t, 30)
		mirror, page := units.New(piece.FromString(text)), inUnits(text)
		for range 30 {
			from := rapid.IntRange(0, len(text)).Draw(t, "from")
			e := piece.Edit{From: from, To: rapid.IntRange(from, len(text)).Draw(t, "to"), Text: words(t, 3)}
			text = text[:e.From] + e.Text + text[e.To:]
			c, _ := mirror.Apply(e)
			page = slices.Replace(page, c.From, c.To, utf16.Encode([]rune(c.Insert))...)
			if !slices.Equal(page, inUnits(text)) {
				t.Fatalf("after %+v the page has %q, and the text %q", c, string(utf16.Decode(page)), text)
			}
			unit := rapid.IntRange(0, len(page)).Draw(t, "unit")
			if unit < len(page) && page[unit]&0xfc00 == 0xdc00 {
				unit--
			}
			pos := mirror.Byte(unit)
			if !slices.Equal(inUnits(text[:pos]), page[:unit]) || !slices.Equal(inUnits(text[pos:]), page[unit:]) || mirror.Unit(pos) != unit {
				t.Fatalf("unit %d of %q is byte %d, and that is unit %d", unit, text, pos, mirror.Unit(pos))
			}
		}
	})
}
