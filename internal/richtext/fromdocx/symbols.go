package fromdocx

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// characterOf returns the character that an element stands for, or "".
func characterOf(n *node) string {
	switch n.name {
	case "tab", "ptab":
		return "\t"
	case "br", "cr":
		return "\n"
	case "noBreakHyphen":
		return "\u2011"
	case "softHyphen":
		return "\u00ad"
	case "sym":
		code, _ := strconv.ParseUint(n.attr("char"), 16, 21)
		return string(symbol(n.attr("font"), rune(code)))
	}
	return ""
}

// The characters of the font Symbol from 0x20 and from 0xa0, and some of Wingdings with their codes.
const (
	symbolLow  = " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼"
	symbolHigh = "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑"
	wingdings  = "✂☎✉☺😐☹●■□❑◆•▪☐★➢←→↑↓➔⇨✗✓☒☑"
	wingCodes  = "\x22\x28\x2a\x4a\x4b\x4c\x6c\x6e\x6f\x71\x75\x9f\xa7\xa8\xab\xd8\xdf\xe0\xe1\xe2\xe8\xf0\xfb\xfc\xfd\xfe"
)

// asDrawn returns the characters that a font shows for some text. In Symbol, "5 mg" is 5 μγ.
func asDrawn(text, font string) string {
	if font != "Symbol" && font != "Wingdings" {
		return text
	}
	return strings.Map(func(c rune) rune {
		if ' ' < c && c <= '~' || c>>8 == 0xf0 {
			return symbol(font, c)
		}
		return c
	}, text)
}

// symbol returns the character of Unicode that a font of symbols draws for a code, where that is known.
func symbol(font string, code rune) rune {
	if code < ' ' {
		return utf8.RuneError
	} else if code > 0xff && code>>8 != 0xf0 {
		return code
	}
	place := int(code & 0xff)
	low, high := []rune(symbolLow), []rune(symbolHigh)
	switch at := strings.IndexByte(wingCodes, byte(place)); {
	case font == "Symbol" && 0x20 <= place && place < 0x20+len(low):
		return low[place-0x20]
	case font == "Symbol" && 0xa0 <= place && place < 0xa0+len(high):
		return high[place-0xa0]
	case font == "Wingdings" && at >= 0:
		return []rune(wingdings)[at]
	}
	return code
}
