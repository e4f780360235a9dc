package editor

import (
	"testing"

	"quire/internal/document/record"
)

func TestAGuessAndAProblemDoNotHideEachOther(t *testing.T) {
	kept, met := record.Notice{Text: "Kept.", Topic: record.Kept}, record.Notice{Text: "Met.", Topic: record.Met}
	full, locked := record.Notice{Text: "Full.", Problem: true}, record.Notice{Text: "Locked.", Problem: true}
	plain := record.Notice{Text: "Online."}
	for _, c := range []struct {
		notices []record.Notice
		want    string
	}{
		{[]record.Notice{full, met}, "Met. Also: Full."},
		{[]record.Notice{kept, full, plain}, "Kept. Also: Full."},
		{[]record.Notice{met, full, locked, kept}, "Kept. Also: Locked."},
		{[]record.Notice{kept, met}, "Kept."},
		{[]record.Notice{met, plain}, "Met."},
		{[]record.Notice{plain, full, locked, plain}, "Locked."},
	} {
		var shown record.Notice
		for _, n := range c.notices {
			shown = messageAfter(shown, n)
		}
		if shown.Text != c.want {
			t.Errorf("after %v the message is %q, want %q", c.notices, shown.Text, c.want)
		}
	}
}
