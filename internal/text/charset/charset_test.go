package charset

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

func encoded(text string, enc Encoding) (string, error) {
	var out strings.Builder
	err := Encode(&out, iotest.OneByteReader(strings.NewReader(text)), enc)
	return out.String(), err
}

func TestDecode(t *testing.T) {
	for _, c := range []struct {
		raw, text string
		enc       Encoding
	}{
		{"\xef\xbb\xbfa", "a", UTF8BOM},
		{"\xef\xbb\xbf\xef\xbb\xbf\xff", "\ufeff\xff", UTF8BOM},
		{"\xff\xfea\x00=\xd8\x00\xde", "a😀", UTF16LEBOM},
		{"\xfe\xff\x00a", "a", UTF16BEBOM},
		{"h\x00i\x00\n\x00", "hi\n", UTF16LE},
		{"\x00h\x00i\x00\n", "hi\n", UTF16BE},
		{"\xff\xfe\x00\x00a\x00\x00\x00", "a", UTF32LEBOM},
		{"\x00\x00\x00h\x00\x00\x00i", "hi", UTF32BE},
		{"caf\xe9\n", "café\n", Windows1252},
		{"\x93Gr\xf6\xdfe\x94 \x80", "“Größe” €", Windows1252},
	} {
		text, enc := Decode([]byte(c.raw))
		if again, err := encoded(text, enc); text != c.text || enc != c.enc || again != c.raw || err != nil {
			t.Errorf("%q read as %q in %s, saved as %q, %v", c.raw, text, enc, again, err)
		}
	}
}

func TestDecodeLeavesAlone(t *testing.T) {
	for _, raw := range []string{
		"", "a\r\nb\nc\r\n", "a\xff\xc3(b\n", "a\xffb", "naïve caf\xe9\n", "\x7fELF\x02\x01\x01\x00\x00\x00\xe9\x00",
		"abc\x00def\x00", "id=7 \x00ok\xff\n", "\x00\x00\x00\x00", "\xff\xfe\x00\xd8a\x00", "\xff\xfea\x00b",
	} {
		if text, enc := Decode([]byte(raw)); text != raw || enc != UTF8 {
			t.Errorf("%q read as %q in %s", raw, text, enc)
		}
	}
}

func TestGuessesSentences(t *testing.T) {
	const russian, japanese = "Сегодня хорошая погода, пойдём гулять.\n", "今日は天気がいいので、散歩に行きましょう。\n"
	for enc, want := range map[Encoding]string{Windows1251: russian, KOI8R: russian, UTF16LE: russian, ShiftJIS: japanese, EUCJP: japanese} {
		raw, err := encoded(want, enc)
		if text, got := Decode([]byte(raw)); err != nil || text != want || got != enc {
			t.Errorf("%s read as %q in %s, %v", enc, text, got, err)
		}
	}
}

func TestEncodeNeverSubstitutes(t *testing.T) {
	long := strings.Repeat("aé", 30000)
	for _, want := range []UnencodableError{{Windows1252, "λ", 90000}, {UTF16LE, "\xff", 90000}, {"gb18030", "\xc3", 90000}} {
		err := Encode(io.Discard, strings.NewReader(long+want.Char), want.Encoding)
		if got, ok := errors.AsType[*UnencodableError](err); !ok || *got != want {
			t.Errorf("got %#v, want %#v", err, want)
		}
	}
	if _, err := encoded("a", "klingon"); err == nil {
		t.Error("an unknown encoding was accepted")
	}
	if err := Encode(io.Discard, iotest.ErrReader(io.ErrUnexpectedEOF), UTF16LE); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a failed read gave %v", err)
	}
}

func TestEncodedTextReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.String().Draw(t, "text")
		for _, enc := range Names() {
			raw, err := encoded(want, enc)
			if err != nil && !strings.HasPrefix(enc.String(), "utf") {
				continue
			}
			if got, err := DecodeAs([]byte(raw), enc); err != nil || got != want {
				t.Fatalf("%s gave %q, %v", enc, got, err)
			}
		}
	})
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"caf\xe9", "\xff\xfea\x00", "\x82\xa0\x82\xa2\x82\xa4", "a\x00\x00\x00"} {
		f.Add([]byte(seed), uint8(len(seed)))
	}
	f.Fuzz(func(t *testing.T, raw []byte, choice uint8) {
		check := func(text string, enc Encoding) {
			if again, err := encoded(text, enc); err != nil || !bytes.Equal([]byte(again), raw) {
				t.Fatalf("%s saved %q, %v", enc, again, err)
			}
		}
		check(Decode(raw))
		enc := Names()[int(choice)%len(Names())]
		if text, err := DecodeAs(raw, enc); err == nil {
			check(text, enc)
		}
	})
}

func TestCharactersWithTwoCodes(t *testing.T) {
	for _, c := range []struct {
		enc       Encoding
		raw, text string
	}{
		{"big5", "\xa5\x5d\xa4\x51\n", "包十\n"},
		{"big5", "\xa4\x51\xa2\xcc", "十十\U000E01EF"},
		{ShiftJIS, "\xfb\xfc\x8b\xb4", "髙橋"},
		{ShiftJIS, "\xfb\xfc\xee\xe0", "髙髙\U000E01EF"},
	} {
		text, enc, err := Fit([]byte(c.raw), c.enc)
		if again, _ := encoded("a"+text, enc); err != nil || text != c.text || again != "a"+c.raw {
			t.Errorf("%q read as %q in %s, saved as %q, %v", c.raw, text, enc, again, err)
		}
	}
	if text, enc := Decode([]byte("\xfb\xfc\x8b\xb4\x82\xb3\x82\xf1\x82\xd6")); text != "髙橋さんへ" {
		t.Errorf("guessed %q in %s", text, enc)
	}
	if _, enc, _ := Fit([]byte("\x8b\xb4"), ShiftJIS); enc != ShiftJIS {
		t.Errorf("what the plain form holds is read in %s, which 1.0 does not know", enc)
	}
}

func TestAFullFormKeepsEveryCode(t *testing.T) {
	for _, c := range codecs() {
		if c.rarity == nil {
			continue
		}
		var raw []byte
		for _, codes := range codesOf(c.table) {
			raw = append(raw, strings.Join(codes, "")...)
		}
		text, err := DecodeAs(raw, c.name)
		if again, _ := encoded(text, c.name); err != nil || again != string(raw) || len(raw) < 10_000 {
			t.Errorf("%s loses some of %d bytes: %v", c.name, len(raw), err)
		}
	}
}
