package feature_test

import (
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/text/location"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/undo"
)

func TestRecoveryGoesToTheLastEdit(t *testing.T) {
	const saved = "one\ntwo\nthree\nfour\nfive\n"
	for name, c := range map[string]struct {
		keys       editor.Keys
		file       string
		checkpoint bool
		place      location.Place
		want       string // before the cursor
	}{
		"typed":        {keys: editor.Keys{"Ctrl+End", "x", "Up", "Up", "y"}, file: saved, want: "one\ntwo\nthree\nfy"},
		"erased":       {keys: editor.Keys{"Down", "End", "Backspace", "Backspace"}, file: saved, want: "one\nt"},
		"line":         {keys: editor.Keys{"Ctrl+End", "x"}, file: saved, place: location.Place{Line: 2}, want: "one\n"},
		"checkpoint":   {keys: editor.Keys{"Down", "x"}, file: saved, checkpoint: true, want: "one\nxtwo"},
		"file changed": {keys: editor.Keys{"Down", "Down", "x"}, file: "zero\n" + saved, want: "zero\none\ntwo\nxthree"},
	} {
		o := document.Opening{Path: "/home/a", Replica: 3, Disk: record.Disk{Data: []byte(saved), Hash: "h"}}
		records, err := document.FirstRecords(o)
		if err != nil {
			t.Fatal(err)
		}
		b := newBench(t, "a", saved)
		for _, key := range c.keys {
			for _, effect := range b.after(editor.Event{Event: input.Event{Key: key}}) {
				f, _ := effect.(editor.ForDocument)
				commit, _ := f.Effect.(document.Commit)
				records = append(records, commit.Records...)
			}
		}
		if c.checkpoint {
			version := b.View().Doc.Participant().Replica().Checkpoint().Version
			data, err := undo.Checkpoint{Version: version, Text: b.View().Doc.Text()}.Encode()
			if err != nil {
				t.Fatal(err)
			}
			records = []record.Record{{Kind: record.CheckpointKind, Data: data}, records[1]}
		}
		o.Journal.Records = records
		if c.file != saved {
			o.Disk = record.Disk{Data: []byte(c.file), Hash: "other"}
		}
		b = startBench(t, b.Env().Start)
		b.after(editor.Event{Opened: &editor.Opened{ID: 1, Opening: o, Place: c.place, Cursor: 1}})
		if got := b.text()[:b.View().Head()]; got != c.want {
			t.Errorf("%s: the cursor is after %q in %q, want %q", name, got, b.text(), c.want)
		}
	}
}
