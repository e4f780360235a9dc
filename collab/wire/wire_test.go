package wire

import (
	"bytes"
	"crypto/rand"
	"errors"
	"os"
	"strings"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sampleLink() Link {
	return must(LinkFromSecret("https://example.org/team/", [16]byte([]byte("a sample secret."))))
}

func TestLinksRoundTrip(t *testing.T) {
	edit := sampleLink()
	for _, link := range []Link{edit, edit.View()} {
		got, err := ParseLink(" " + link.String() + "\n")
		if err != nil || got != link || got.ID() != edit.ID() || got.Relay() != "https://example.org/team" {
			t.Errorf("%v came back as %v, %v", link, got, err)
		}
	}
	if !edit.CanEdit() || edit.View().CanEdit() {
		t.Error("only the edit link may edit")
	}
	if a, b := must(NewLink(edit.Relay())), must(NewLink(edit.Relay())); a.ID() == b.ID() {
		t.Error("two new links name one document")
	}
}

func TestEveryCutAndTypoIsNamed(t *testing.T) {
	for _, s := range []string{sampleLink().String(), sampleLink().View().String()} {
		for i := strings.Index(s, "#") + 1; i < len(s); i++ {
			bad := []string{s[:i], s[:i] + s[i+1:]}
			for _, c := range "abcdefghijklmnopqrstuvwxyz0123456789" {
				if byte(c) != s[i] {
					bad = append(bad, s[:i]+string(c)+s[i+1:])
				}
			}
			for _, b := range bad {
				if _, err := ParseLink(b); err == nil || !strings.Contains(err.Error(), "cut off") {
					t.Fatalf("%s: got %v", b, err)
				}
			}
		}
	}
}

func TestBadAddresses(t *testing.T) {
	for _, address := range []string{"", "notes.txt", "example.org:80", "ftp://example.org", "http://", "http://me@example.org", "http://example.org/?a"} {
		if _, err := NewLink(address); !errors.Is(err, errRelayURL) {
			t.Errorf("NewLink(%q): %v", address, err)
		}
		if _, err := ParseLink(address); !errors.Is(err, errNotLink) {
			t.Errorf("ParseLink(%q): %v", address, err)
		}
	}
	if _, err := ParseLink("http://example.org/#" + encodeFragment("e2", make([]byte, 32))); !errors.Is(err, errNewerLink) {
		t.Errorf("a newer link: %v", err)
	}
}

func TestRecordsCannotBeAlteredOrMoved(t *testing.T) {
	link := sampleLink()
	viewer := must(link.View().Keys(rand.Reader))
	h := Header{Purpose: Snapshot, Part: 1, Last: 2, Group: [16]byte{7}, Replaces: Position{Seq: 9, Hash: [32]byte{1}}}
	sealed := must(must(link.Keys(rand.Reader)).Seal(h, []byte("words")))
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
	if _, err := Verify(must(NewLink(link.Relay())).ID(), sealed); !errors.Is(err, errSignature) {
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
	links := strings.Fields(string(must(os.ReadFile("../../testdata/relay/links-v1.txt"))))
	if len(links) != 2 {
		t.Fatalf("want an edit link and a view link, got %q", links)
	}
	for _, s := range links {
		link := must(ParseLink(s))
		r := must(Verify(link.ID(), must(os.ReadFile("../../testdata/relay/record-v1.bin"))))
		if got := must(must(link.Keys(rand.Reader)).Open(r)); string(got) != "a sample record" {
			t.Errorf("got %q", got)
		}
	}
}

func FuzzParseLink(f *testing.F) {
	f.Add("http://example.org", editTag, make([]byte, 16))
	f.Add("https://[::1]:1/a%20b/", viewTag, make([]byte, 48))
	f.Fuzz(func(t *testing.T, address, tag string, keys []byte) {
		link, err := ParseLink(address + "#" + encodeFragment(tag, keys))
		if err != nil {
			return
		}
		if again, err := ParseLink(link.String()); err != nil || again != link {
			t.Errorf("%v came back as %v, %v", link, again, err)
		}
	})
}

// FuzzSignedRecord signs its input, to reach what lies behind the signature.
func FuzzSignedRecord(f *testing.F) {
	keys := must(sampleLink().Keys(rand.Reader))
	for _, h := range []Header{{Purpose: Change}, {Purpose: Closing}, {Purpose: Snapshot, Last: 3, Replaces: Position{Seq: 1}}} {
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
