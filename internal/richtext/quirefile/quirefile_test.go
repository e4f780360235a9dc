package quirefile_test

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"quire/internal/review/remark"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/stored"
	"quire/internal/richtext/table"
	"quire/piece"
)

func sample(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile("../../../testdata/quirefile/v1.quire")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// effectiveProps returns the properties that have an effect at each byte, and then those of the document.
func effectiveProps(t piece.Text) (all []piece.Props) {
	for p := range schema.Paragraphs(t) {
		for i := p.From; i <= p.To; i++ {
			all = append(all, schema.Over(p.Props, schema.Only(t.PropsAt(i), schema.IsCharacter)))
		}
	}
	return append(all, schema.Only(t.PropsAt(t.Len()), schema.IsDocument))
}

func checkRoundTrip(t rapid.TB, text piece.Text) {
	data := quirefile.Encode(text)
	back, err := quirefile.Decode(data)
	if err != nil || !utf8.Valid(data) || back.String() != text.String() || !slices.Equal(effectiveProps(back), effectiveProps(text)) {
		t.Fatalf("%q was written as %q and read as %q, %v", text, data, back, err)
	}
	if again := quirefile.Encode(back); !bytes.Equal(again, data) {
		t.Fatalf("written as %q, and then as %q", data, again)
	}
}

func TestAnyTextReadsTheSameAfterARoundTrip(t *testing.T) {
	bits := rapid.SampledFrom(strings.Split("a,n,x,41, ,\n,\n,\r,\\,\\,{,},|,\",:,!,=,é,\xff,\ufeff,\x00,=======,<<<<<<<,on", ","))
	words := rapid.Map(rapid.SliceOf(bits), func(s []string) string { return strings.Join(s, "") })
	rapid.Check(t, func(t *rapid.T) {
		table := piece.NewTable(piece.FromString(words.Draw(t, "text")))
		for range rapid.IntRange(0, 6).Draw(t, "formats") {
			from := rapid.IntRange(0, table.Len()).Draw(t, "from")
			key := rapid.SampledFrom([]string{"k", "", "para.", "doc."}).Draw(t, "kind") + words.Draw(t, "key")
			e := piece.Edit{From: from, To: rapid.IntRange(from, table.Len()+1).Draw(t, "to"), Key: key, Value: words.Draw(t, "value")}
			if key != "" && table.Apply(e) != nil {
				t.Fatalf("%v does not fit", e)
			}
		}
		checkRoundTrip(t, table.Snapshot())
	})
}

func TestTheSampleWithThreadsIsWrittenAsItWasRead(t *testing.T) {
	data, _ := os.ReadFile("../../../testdata/quirefile/v2.quire")
	text, err := quirefile.Decode(data)
	records := quirefile.Threads(data)
	if err != nil || len(records) != 3 || !strings.HasSuffix(text.String(), "says.") || string(quirefile.EncodeWithThreads(text, records)) != string(data) {
		t.Fatalf("it is read as %q with %q, %v", text, records, err)
	}
	for _, line := range records {
		if _, err := remark.Decode(line); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
	if _, err := quirefile.Decode(data[:len(data)-9]); err == nil || !strings.HasPrefix(err.Error(), "line 6: a thread") {
		t.Errorf("cut short, it gives %v", err)
	}
}

func TestTheSampleWithObjectsOpensWhole(t *testing.T) {
	data, _ := os.ReadFile("../../../testdata/quirefile/v2-objects.quire")
	file := strings.ReplaceAll(string(data), "\r\n", "\n")
	for _, saved := range []string{file, "\ufeff" + strings.ReplaceAll(file, "\n", "\r\n"), strings.TrimSuffix(file, "\n")} {
		text, err := quirefile.Decode([]byte(saved))
		records := quirefile.Threads([]byte(saved))
		if err != nil || len(records) != 1 || string(quirefile.EncodeWithThreads(text, records)) != file {
			t.Fatalf("it is read as %q with %q, %v", text, records, err)
		}
		if cells := table.At(text, strings.Index(text.String(), "Rope")); cells == nil || len(cells.Rows) != 3 || len(cells.Columns) != 2 || !cells.HasHeader() {
			t.Errorf("its table is %+v", cells)
		}
		objects, note := new(schema.Index).Objects(text), schema.ParagraphAt(text, text.Len()).Place().Note
		if len(objects) != 2 || note == "" || objects[0].Props.Get(schema.NoteMark) != note {
			t.Fatalf("its objects are %v, and its note %q", objects, note)
		}
		r, err := remark.Decode(records[0])
		if err != nil || stored.Hash(r.Part.Data) != objects[1].Props.Get(schema.Picture) {
			t.Errorf("its picture is %+v, %v", r, err)
		}
	}
}

func TestTheSampleReadsTheSameHoweverItWasSaved(t *testing.T) {
	file := sample(t)
	for _, data := range []string{file, "\ufeff" + strings.ReplaceAll(file, "\n", "\r\n"), strings.TrimSuffix(file, "\n")} {
		text, err := quirefile.Decode([]byte(data))
		if err != nil || string(quirefile.Encode(text)) != file {
			t.Fatalf("%q came back as %q, %v", data, quirefile.Encode(text), err)
		}
		at := strings.Index(text.String(), "late")
		if text.PropsAt(at).Get(schema.Bold) != schema.On || text.PropsAt(0).Get(schema.Style) != "heading1" ||
			schema.SheetOf(text).Style("aside").Get(schema.Colour) != "grey" {
			t.Fatalf("%q lost its properties", data)
		}
		table := piece.NewTable(text)
		err = table.Apply(piece.Edit{From: at, To: at + 4, Text: "early", Props: text.PropsAt(at)})
		if got := quirefile.Encode(table.Snapshot()); err != nil || string(got) != strings.Replace(file, "|late", "|early", 1) {
			t.Fatalf("one word changed more than itself: %q, %v", got, err)
		}
	}
}

func TestDamageNamesItsLine(t *testing.T) {
	for data, line := range map[string]int{
		"words": 1, "quire 0\n": 1, "<<<<<<< ours\nquire 1\n": 1, "quire 1\na\n=======\r\n": 3, "quire 1\n{bold|a\nb}": 2,
		"quire 1\n\na}": 3, "quire 1\n{a}": 2, "quire 1\n{a=\"b|c}": 2, "quire 1\n\xff": 2, "quire 1\n{!a}b": 2,
		"quire 1\na{:b}": 2, "quire 1\n{para.a|b}": 2, "quire 1\n{a|{b|c}}": 2,
	} {
		_, err := quirefile.Decode([]byte(data))
		if damage, ok := errors.AsType[*quirefile.DamageError](err); !ok || damage.Line != line {
			t.Errorf("%q: %v, want damage at line %d", data, err, line)
		}
	}
	if _, err := quirefile.Decode([]byte("quire 3\n{{{")); !errors.Is(err, quirefile.ErrNewer) {
		t.Errorf("a newer version: %v", err)
	}
	if text, err := quirefile.Decode(nil); err != nil || text.Len() != 0 {
		t.Errorf("an empty file: %q, %v", text, err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(sample(f)))
	f.Fuzz(func(t *testing.T, data []byte) {
		checkRoundTrip(t, piece.FromString(string(data)))
		text, err := quirefile.Decode(data)
		if _, damaged := errors.AsType[*quirefile.DamageError](err); err == nil {
			checkRoundTrip(t, text)
		} else if !damaged && !errors.Is(err, quirefile.ErrNewer) {
			t.Fatal(err)
		}
	})
}

func BenchmarkBook(b *testing.B) {
	paragraph := "{:align=justify}" + strings.Repeat("The boats came in with the tide. ", 12) + "{italic|Late}, again.\n"
	data := []byte("quire 1\n" + strings.Repeat(paragraph, 2<<20/len(paragraph)))
	text, err := quirefile.Decode(data)
	if err != nil {
		b.Fatal(err)
	}
	b.Run("decode", func(b *testing.B) {
		for b.Loop() {
			_, _ = quirefile.Decode(data)
		}
	})
	b.Run("encode", func(b *testing.B) {
		for b.Loop() {
			quirefile.Encode(text)
		}
	})
}
