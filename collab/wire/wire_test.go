package wire

import (
	"errors"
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
