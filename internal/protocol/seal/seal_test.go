package seal

import (
	"bytes"
	"crypto/rand"
	"errors"
	"os"
	"strings"
	"testing"

	"quire/collab/wire"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sampleLink() wire.Link {
	return must(wire.LinkFromSecret("https://example.org/team/", [16]byte([]byte("a sample secret."))))
}

func TestRecordsCannotBeAlteredOrMoved(t *testing.T) {
	link := sampleLink()
	viewer := must(KeysOf(link.View(), rand.Reader))
	h := Header{Purpose: Snapshot, Part: 1, Last: 2, Group: [16]byte{7}, Replaces: wire.Position{Seq: 9, Hash: [32]byte{1}}}
	sealed := must(must(KeysOf(link, rand.Reader)).Seal(h, []byte("words")))
	r := must(Verify(link.ID(), sealed))
	if r.Header != h || string(must(viewer.Open(r))) != "words" || len(sealed) > len("words")+Overhead {
		t.Fatalf("came back as %+v", r)
	}
	for i := range sealed {
		altered := bytes.Clone(sealed)
		altered[i] ^= 1
		for _, b := range [][]byte{altered, sealed[:i]} {
			if _, err := Verify(link.ID(), b); err == nil {
				t.Fatalf("damage at byte %d went unseen", i)
			}
		}
	}
	if _, err := Verify(must(wire.NewLink(link.Relay())).ID(), sealed); !errors.Is(err, errSignature) {
		t.Errorf("in another document: %v", err)
	}
	if _, err := viewer.Seal(h, nil); !errors.Is(err, errViewOnly) {
		t.Errorf("sealing with a view link: %v", err)
	}
	sealed[0]++
	if _, err := Verify(link.ID(), sealed); !errors.Is(err, errNewerRecord) {
		t.Errorf("a newer record: %v", err)
	}
}

func TestSampleLinksOpenSampleRecord(t *testing.T) {
	links := strings.Fields(string(must(os.ReadFile("../../../testdata/relay/links-v1.txt"))))
	if len(links) != 2 {
		t.Fatalf("want an edit link and a view link, got %q", links)
	}
	for _, s := range links {
		link := must(wire.ParseLink(s))
		r := must(Verify(link.ID(), must(os.ReadFile("../../../testdata/relay/record-v1.bin"))))
		if got := must(must(KeysOf(link, rand.Reader)).Open(r)); string(got) != "a sample record" {
			t.Errorf("got %q", got)
		}
	}
}

// FuzzSignedRecord signs its input, to reach what lies behind the signature.
func FuzzSignedRecord(f *testing.F) {
	keys := must(KeysOf(sampleLink(), rand.Reader))
	for _, h := range []Header{{Purpose: Change}, {Purpose: Closing}, {Purpose: Snapshot, Last: 3, Replaces: wire.Position{Seq: 1}}} {
		f.Add(must(keys.encrypt(h.appendTo(nil), []byte("words"))))
	}
	f.Add(must(keys.SealPresence([]byte("here"))))
	f.Fuzz(func(t *testing.T, body []byte) {
		_, _ = keys.OpenPresence(body)
		r, err := Verify(keys.id, keys.signed(bytes.Clone(body)))
		if err != nil {
			return
		}
		if !bytes.HasPrefix(body, r.appendTo(nil)) {
			t.Errorf("%+v is not the header of %x", r.Header, body)
		}
		if plain, err := keys.Open(r); err == nil && string(plain) != "words" {
			t.Errorf("opened as %q", plain)
		}
	})
}
