package frame

import (
	"bytes"
	"testing"

	"quire/collab/wire"
)

func TestLayoutIsFixed(t *testing.T) {
	got := Frame{Kind: Refuse, N: 300, Data: []byte("no")}.Append(nil)
	if want := "\x02\xac\x02\x00\x02no"; string(got) != want {
		t.Fatalf("got %q, want %q", got, want)
	}
	for i := range got {
		if _, _, err := Cut(got[:i]); err == nil {
			t.Errorf("%d bytes of a frame were taken for one", i)
		}
	}
}

func FuzzCut(f *testing.F) {
	f.Add(Frame{Kind: Hello, N: Version, At: wire.Position{Seq: 5, Hash: [32]byte{9}}, Data: []byte("id")}.Append(nil))
	f.Fuzz(func(t *testing.T, message []byte) {
		first, _, err := Cut(message)
		if err != nil {
			return
		}
		again, rest, err := Cut(first.Append(nil))
		if err != nil || len(rest) > 0 || again.Kind != first.Kind || again.N != first.N || again.At != first.At || !bytes.Equal(again.Data, first.Data) {
			t.Errorf("%+v came back as %+v, %v", first, again, err)
		}
	})
}
