package schema

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

func defining(name, definition string) Sheet {
	return Sheet{piece.Props{}.With(StylePrefix+name, definition)}
}

// Title has properties of its own, so even an empty definition must replace them.
func TestADefinitionReadsBack(t *testing.T) {
	key := rapid.SampledFrom([]string{Bold, Colour, Align, "a b", "c=d", "plain"})
	value := rapid.StringMatching(`[a#%23+= é\n]{1,5}`)
	rapid.Check(t, func(t *rapid.T) {
		var props piece.Props
		for range rapid.IntRange(0, 4).Draw(t, "count") {
			props = props.With(key.Draw(t, "key"), value.Draw(t, "value"))
		}
		definition := Definition(props.With(Style, Body).With(Link, "https://example.org"))
		if got := defining(Title, definition).Style(Title); got != props {
			t.Fatalf("%q reads as %v, want %v", definition, got, props)
		}
	})
}

func TestAParagraphsOwnPropertiesLieOverItsStyle(t *testing.T) {
	first := piece.Props{}.With(Style, "aside").With(Align, Right).With(Bold, On)
	got := defining("aside", "italic=on para.align=centre para.style=title %zz=1").Paragraph(first)
	if want := first.With(Bold, "").With(Italic, On); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestUnknownValuesAreTheDefault(t *testing.T) {
	for _, value := range []string{"", "pink", "c62828", "#fff", "#+12345", "#1234567"} {
		if _, ok := RGB(value, false); ok {
			t.Errorf("%q is a colour", value)
		}
	}
	for _, style := range []string{"heading", "heading0", "heading7", "heading11"} {
		if level := HeadingLevel(style); level != 0 {
			t.Errorf("%q has level %d", style, level)
		}
	}
	for value, want := range map[string]int{"x": 0, "-1": 0, "3": 3, "99999999999999999999": MaxIndent} {
		if got := IndentOf(piece.Props{}.With(Indent, value)); got != want {
			t.Errorf("an indent of %q is %d steps, want %d", value, got, want)
		}
	}
}

func TestTheLastParagraphEndsAtTheVirtualNewline(t *testing.T) {
	for text, want := range map[string][]Paragraph{
		"":     {{}},
		"a\n":  {{To: 1}, {From: 2, To: 2}},
		"\nbc": {{}, {From: 1, To: 3}},
	} {
		if got := slices.Collect(Paragraphs(piece.FromString(text))); !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}
