package replay

import (
	"bytes"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/document/rewrite"
	"quire/internal/review/remark"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/undo"
)

func TestEveryFieldIsClassified(t *testing.T) {
	seen := map[reflect.Type]bool{}
	var visit func(reflect.Type)
	visit = func(owner reflect.Type) {
		for owner.Kind() == reflect.Pointer || owner.Kind() == reflect.Slice || owner.Kind() == reflect.Array {
			owner = owner.Elem()
		}
		if owner.Kind() != reflect.Struct || seen[owner] {
			return
		}
		seen[owner] = true
		for i := range owner.NumField() {
			f := owner.Field(i)
			switch _, tagged := ruleOf(f); {
			case !isRecorded(f) || tagged:
			case needsRule(f.Type):
				t.Errorf("%s.%s may be private: give it a scrub tag", owner, f.Name)
			default:
				visit(f.Type)
			}
		}
	}
	for _, root := range slices.AppendSeq(append(rewrite.StoredTypes(), reflect.TypeFor[Line]()), maps.Values(stateTypes())) {
		visit(root)
	}
}

func TestStandInsKeepLengthsAndSayLittle(t *testing.T) {
	used := map[rune]bool{}
	for r := range rune(0x21000) {
		if unicode.In(r, unicode.L, unicode.N, unicode.M) && !unicode.Is(unicode.Variation_Selector, r) {
			c := substitute(r)
			used[c] = true
			if utf8.RuneLen(c) != utf8.RuneLen(r) {
				t.Fatalf("%U became %U", r, c)
			}
		}
	}
	if len(used) > 20 {
		t.Errorf("%d stand-ins", len(used))
	}
}

func TestScrubFromACheckpoint(t *testing.T) {
	e := editor.New(editor.Start{Size: input.Size{Width: 60, Height: 6}, Files: 1}, feature.All())
	opening := document.Opening{Path: "/den/mole.txt", Replica: 5, Origin: record.Origin{ID: "o"}, Disk: record.Disk{Data: []byte("vole 42 秘密"), Hash: "h"}}
	e.Handle(editor.Event{Opened: &editor.Opened{ID: 1, Opening: opening}})
	c, err := e.Checkpoint()
	if err != nil {
		t.Fatal(err)
	}
	b := NewBundle("", Line{Checkpoint: c}, Line{Event: &editor.Event{Event: input.Event{Key: "q"}}}, Line{Panic: &Panic{Message: "bad vole"}})
	if shown := scrubbedScreen(t, b); !strings.Contains(shown, "xxxxx 00 字字") || !strings.Contains(shown, "xxxx.txt") {
		t.Error(shown)
	}
}

func TestScrubJoinsTheBlocksOfAHugeFile(t *testing.T) {
	data := []byte("vole" + strings.Repeat("\n", blockSize-5) + "秘 vole")
	stamp := record.Stamp{Size: int64(len(data))}
	opening := document.Opening{Path: "/a.log", Replica: 5, Origin: record.Origin{ID: "o", Huge: &stamp}, Disk: record.Disk{Huge: true, Stamp: stamp}}
	b := NewBundle("", Line{Start: &editor.Start{Size: input.Size{Width: 60, Height: 6}, Files: 1}},
		Line{Event: &editor.Event{Opened: &editor.Opened{ID: 1, Opening: opening}}},
		Line{Block: &Block{"o", blockSize, data[blockSize:]}}, Line{Block: &Block{"o", 0, data[:blockSize]}},
		Line{Event: &editor.Event{Event: input.Event{Key: "Ctrl+End"}}})
	if shown := scrubbedScreen(t, b); !strings.Contains(shown, "字 xxxx") {
		t.Error(shown)
	}
}

func scrubbedScreen(t *testing.T, b *Bundle) string {
	t.Helper()
	packed, err := Pack(b, true)
	if err != nil {
		t.Fatal(err)
	}
	var written bytes.Buffer
	if err := packed.Bundle.Write(&written); err != nil || bytes.Contains(written.Bytes(), []byte("ole")) {
		t.Fatalf("%v: %s", err, &written)
	}
	p, err := Run(packed.Bundle)
	if err != nil || p.Panic != nil || p.Departed != 0 {
		t.Fatalf("%v: %+v", err, p)
	}
	return p.Screen().String()
}

// fileWithThreads returns the opening of a .quire file that is all there is of its threads.
func fileWithThreads(t *testing.T, comment string) *Bundle {
	t.Helper()
	text, author := piece.FromString("a vole and a mole\n"), undo.Author{ID: 9, Name: "Nicole"}
	records := []*remark.Record{
		{ID: remark.ID{First: undo.ID{Replica: 9}}, Kind: remark.Comment, Author: author, Text: remark.Bytes(comment), Anchor: remark.Quoting(text, 2, 6)},
		{ID: remark.ID{First: undo.ID{Replica: 9, Counter: 1}}, Kind: remark.Reply, Author: author, Thread: remark.ID{First: undo.ID{Replica: 9}}, Text: "sole\xff"},
		{
			ID: remark.ID{First: undo.ID{Replica: 9, Counter: 2}}, Kind: remark.Suggestion, Author: author, Anchor: remark.Quoting(text, 13, 17),
			Proposal: &remark.Proposal{Formats: []remark.Property{{Key: schema.Link, Value: "http://hole"}}},
		},
	}
	data, err := form.Content{Path: "/a.quire", Text: text, Threads: records}.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	disk := record.Disk{Data: append(data, "{@thread}[\"pole\"]\n"...), Hash: "h"}
	opening := document.Opening{Path: "/a.quire", Replica: 5, Origin: record.Origin{ID: "o"}, Disk: disk}
	return NewBundle("", Line{Start: &editor.Start{Size: input.Size{Width: 130, Height: 16}, Files: 1}},
		Line{Event: &editor.Event{Opened: &editor.Opened{ID: 1, Opening: opening}}}, Line{Event: &editor.Event{}})
}

// fileIn returns the file that such a bundle opens, once it is packed.
func fileIn(t *testing.T, b *Bundle, scrub bool) string {
	t.Helper()
	packed, err := Pack(b, scrub)
	if err != nil {
		t.Fatal(err)
	}
	return string(packed.Bundle.Lines[1].Event.Opened.Opening.Disk.Data)
}

func TestScrubKeepsTheThreadsOfAFileAndHidesTheirWords(t *testing.T) {
	b := fileWithThreads(t, "whole, 12")
	if file := fileIn(t, b, true); strings.Contains(file, "ole") {
		t.Error(file)
	}
	shown := scrubbedScreen(t, b)
	for _, want := range []string{"2 threads", "xxxxx, 00", "1 reply", "xxxx://xxxx", "1 line of threads"} {
		if !strings.Contains(shown, want) {
			t.Errorf("%q is not on\n%s", want, shown)
		}
	}
}

func TestEveryKindOfLinkIsMasked(t *testing.T) {
	edit, err := wire.LinkFromSecret("http://relay.invalid", [16]byte{1, 2, 3})
	if err != nil {
		t.Fatal(err)
	}
	for _, whole := range []wire.Link{edit, edit.AsFolder()} {
		for _, link := range []wire.Link{whole, whole.View(), whole.Comment(), whole.ViewThreads()} {
			_, secret, _ := strings.Cut(link.String(), "#")
			for _, words := range []string{link.String(), secret} {
				file := fileIn(t, fileWithThreads(t, "see "+words), false)
				if !strings.Contains(file, strings.Repeat("x", len(secret))) || !strings.Contains(file, "Nicole") {
					t.Errorf("a link with the tag %s is packed as %s", secret[:2], file)
				}
			}
		}
	}
}
