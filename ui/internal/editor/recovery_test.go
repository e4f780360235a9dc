package editor

import (
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/input"
	"quire/undo"
)

func TestRecoveryGoesToTheLastEdit(t *testing.T) {
	const saved = "one\ntwo\nthree\nfour\nfive\n"
	for name, c := range map[string]struct {
		keys       keys
		file       string
		checkpoint bool
		place      Place
		want       string // before the cursor
	}{
		"typed":        {keys: keys{"Ctrl+End", "x", "Up", "Up", "y"}, file: saved, want: "one\ntwo\nthree\nfy"},
		"erased":       {keys: keys{"Down", "End", "Backspace", "Backspace"}, file: saved, want: "one\nt"},
		"line":         {keys: keys{"Ctrl+End", "x"}, file: saved, place: Place{Line: 2}, want: "one\n"},
		"checkpoint":   {keys: keys{"Down", "x"}, file: saved, checkpoint: true, want: "one\nxtwo"},
		"file changed": {keys: keys{"Down", "Down", "x"}, file: "zero\n" + saved, want: "zero\none\ntwo\nxthree"},
	} {
		o := document.Opening{Path: "/home/a", Replica: 3, Disk: record.Disk{Data: []byte(saved), Hash: "h"}}
		records, err := document.FirstRecords(o)
		if err != nil {
			t.Fatal(err)
		}
		b := newBench("a", saved)
		for _, key := range c.keys {
			for _, effect := range b.after(Event{Event: input.Event{Key: key}}) {
				f, _ := effect.(ForDocument)
				commit, _ := f.Effect.(document.Commit)
				records = append(records, commit.Records...)
			}
		}
		if c.checkpoint {
			version := b.view.doc.Participant().Replica().Checkpoint().Version
			data, err := undo.Checkpoint{Version: version, Text: b.view.doc.Text()}.Encode()
			if err != nil {
				t.Fatal(err)
			}
			records = []record.Record{{Kind: record.CheckpointKind, Data: data}, records[1]}
		}
		if o.Journal.Records = records; c.file != saved {
			o.Disk = record.Disk{Data: []byte(c.file), Hash: "other"}
		}
		b.Editor = New(b.start)
		b.after(Event{Opened: &Opened{ID: 1, Opening: o, Place: c.place, Cursor: 1}})
		if got := b.text()[:b.view.head()]; got != c.want {
			t.Errorf("%s: the cursor is after %q in %q, want %q", name, got, b.text(), c.want)
		}
	}
}
