package roster

import (
	"bytes"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/undo"
)

// The samples were made with these links and devices.
var (
	oldLink, newLink = linkOf(1), linkOf(2)

	ann, ben, eve = NewDevice([32]byte{'a'}), NewDevice([32]byte{'b'}), NewDevice([32]byte{'e'})
)

func linkOf(secret byte) wire.Link {
	link, _ := wire.LinkFromSecret("https://example.org", [16]byte{secret}) // that address is valid
	return link.AsFolder()
}

func entry(d Device, name string, time int64) Entry {
	return d.Announce(oldLink, Announcement{Author: undo.Author{ID: uint64(name[0]), Name: name}, Time: time})
}

func rosterOf(entries ...Entry) Roster {
	r := Roster{}
	r.Add(oldLink.ID(), Encode(entries))
	return r
}

func names(people []undo.Author) string {
	var all []string
	for _, p := range people {
		all = append(all, p.Name)
	}
	return strings.Join(all, " ")
}

func sample(t testing.TB, name string) []byte {
	data, err := os.ReadFile("../../../testdata/people/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// In the sample, eve joined and then left.
func TestSampleReviewLogOpens(t *testing.T) {
	r := Roster{}
	r.Add(oldLink.ID(), sample(t, "review-v1.bin"))
	if got := names(r.People()); got != "ann ben" || !r[eve.Key()].Left || r[ben.Key()].Role != Edit {
		t.Fatalf("the people are %q, of %+v", got, r)
	}
	if _, err := ben.OpenMove(oldLink, SealMove(oldLink.ID(), newLink, r.Entries())); err != nil {
		t.Errorf("a device cannot open what is sealed to the key that it announced: %v", err)
	}
	if got := reviewLink(oldLink).String(); got != "https://example.org/#e1d2fe3jamqohzoznfgumloqdql2mcernr" {
		t.Errorf("the review log is now at %s", got)
	}
}

// A review log must never stop the text, so there is no error.
func TestWhatANewerQuireLogsIsSkipped(t *testing.T) {
	r, newer := Roster{}, sample(t, "review-v1.bin")
	newer[1]++
	if r.Add(oldLink.ID(), newer); len(r) > 0 {
		t.Errorf("a newer payload was read as %+v", r)
	}
	unknown := Encode([]Entry{entry(eve, "eve", 1)})
	unknown[2] = 99
	r.Add(oldLink.ID(), append(unknown, Encode([]Entry{entry(ann, "ann", 1)})[2:]...))
	if got := names(r.People()); got != "ann" {
		t.Errorf("after a record of an unknown kind, the people are %q", got)
	}
}

// signed returns any announcement as an editor with a device could sign it.
func signed(d Device, a Announcement) Entry {
	body, _ := json.Marshal(a) // it cannot fail
	return Entry{Announcement: Announcement{Role: Edit}, body: body, signature: ed25519.Sign(d.sign, append([]byte("quire device"), body...))}.For(oldLink)
}

func TestForgedEntriesAreDropped(t *testing.T) {
	genuine, own := entry(ann, "ann", 1), entry(eve, "eve", 2)
	if len(rosterOf(signed(eve, own.Announcement))) != 1 {
		t.Fatal("the test cannot sign")
	}
	edited := genuine
	edited.body = bytes.Replace(genuine.body, []byte(`"Time":1`), []byte(`"Time":9`), 1)
	for why, forged := range map[string]Entry{
		"of another share":            own.For(newLink),
		"vouched with the review key": own.For(reviewLink(oldLink)),
		"with no voucher":             {body: own.body, signature: own.signature},
		"with another's voucher":      {body: own.body, signature: own.signature, voucher: genuine.voucher},
		"edited by an editor":         edited.For(oldLink),
		"ann's key, and eve's box":    signed(eve, Announcement{Key: ann.Key(), Box: own.Box, Role: Edit, Time: 9}),
		"saying that ann has left":    signed(eve, Announcement{Key: ann.Key(), Role: Edit, Time: 9, Left: true}),
		"a key in another spelling":   signed(eve, Announcement{Key: strings.ToUpper(eve.Key()), Role: Edit}),
		"a short key":                 signed(eve, Announcement{Key: "ab", Role: Edit}),
		"an unknown role":             signed(eve, Announcement{Key: eve.Key(), Role: "owner"}),
	} {
		if r := rosterOf(genuine, forged, entry(ben, "ben", 3)); len(r) != 2 || !bytes.Equal(r[ann.Key()].body, genuine.body) {
			t.Errorf("%s: the people are %q", why, names(r.People()))
		}
	}
}

func TestADamagedEntryIsDropped(t *testing.T) {
	data := Encode([]Entry{entry(ann, "ann", 1)})
	for i := range data {
		r, flipped := Roster{}, slices.Clone(data)
		flipped[i] ^= 2
		r.Add(oldLink.ID(), flipped)
		if r.Add(oldLink.ID(), data[:i]); len(r) > 0 {
			t.Errorf("damage at byte %d gives %+v", i, r)
		}
	}
}

func TestAnOldEntryDoesNotBringBackWhoLeft(t *testing.T) {
	joined := entry(ben, "ben", 1)
	left := ben.Announce(oldLink, Announcement{Author: joined.Author, Time: 2, Left: true})
	for _, r := range []Roster{rosterOf(joined, left), rosterOf(left, joined)} {
		if len(r) != 1 || len(r.People()) > 0 {
			t.Errorf("the roster is %+v", r)
		}
	}
}

func TestWhoStays(t *testing.T) {
	namesake := eve.Announce(oldLink, Announcement{Author: undo.Author{ID: 0x3fa2, Name: "ben"}, Time: 4})
	gone := NewDevice([32]byte{1}).Announce(oldLink, Announcement{Author: undo.Author{Name: "dan"}, Left: true})
	r := rosterOf(entry(ann, "ann", 1), entry(ben, "ben", 2), entry(NewDevice([32]byte{2}), "cat", 3), namesake, gone, entry(NewDevice([32]byte{3}), "cat", 5))
	for name, want := range map[string]string{
		"":         "ann ben cat ben cat",
		"cat":      "ann ben ben", // both of that person's devices go
		"ben#3fa2": "ann ben cat cat",
		"ben":      "more than one person is called ben; name one of ben#0062, ben#3fa2",
		"ann":      "that is you; to leave the share, use --leave",
		"dan":      "nobody called dan has joined",
	} {
		stay, _, err := r.Without(name, ann)
		var people []undo.Author
		for _, e := range stay {
			people = append(people, e.Author)
		}
		if got := names(people); err == nil && got != want || err != nil && (stay != nil || !strings.HasPrefix(err.Error(), want)) {
			t.Errorf("without %q: got %q, %v; want %q", name, got, err, want)
		}
	}
}

// The sample moves the share for ann and ben.
func TestSampleMoveOpensOnlyForThoseWhoStay(t *testing.T) {
	closing := sample(t, "move-v1.bin")
	for _, d := range []Device{ann, ben} {
		if to, err := d.OpenMove(oldLink, closing); err != nil || to != newLink {
			t.Errorf("got %v, %v", to, err)
		}
	}
	for who, d := range map[string]Device{"a stranger": eve, "a viewer, who has no keys": {}} {
		if to, err := d.OpenMove(oldLink, closing); !errors.Is(err, ErrLeftOut) || to != (wire.Link{}) {
			t.Errorf("%s got %v, %v", who, to, err)
		}
	}
	closing[1]++
	if _, err := ann.OpenMove(oldLink, closing); err == nil || !strings.Contains(err.Error(), "newer Quire; upgrade") {
		t.Errorf("a newer record gives %v", err)
	}
}

func TestWhoIsRemovedCannotFollow(t *testing.T) {
	useless := signed(NewDevice([32]byte{1}), Announcement{Key: NewDevice([32]byte{1}).Key(), Box: []byte("no key"), Role: Edit})
	stay, removed, err := rosterOf(useless, entry(ann, "ann", 1), entry(eve, "eve", 2), entry(ben, "ben", 3)).Without("eve", ann)
	if err != nil || removed.Name != "eve" || len(stay) != 3 {
		t.Fatal(stay, removed, err)
	}
	closing := SealMove(oldLink.ID(), newLink, stay)
	_, secret, _ := strings.Cut(newLink.String(), "#")
	if _, err := eve.OpenMove(oldLink, closing); !errors.Is(err, ErrLeftOut) || bytes.Contains(closing, []byte(secret)) {
		t.Errorf("eve can read the new link: %v", err)
	}
	if to, err := ben.OpenMove(oldLink, closing); err != nil || to != newLink {
		t.Errorf("ben got %v, %v", to, err)
	}
	moved := Roster{}
	moved.Add(newLink.ID(), Encode([]Entry{entry(eve, "eve", 9), entry(ben, "ben", 3).For(newLink)}))
	if got := names(moved.People()); got != "ben" {
		t.Errorf("the new share has %q", got)
	}
}

// Otherwise an editor could send everyone's text to a server of their choosing.
func TestAMoveKeepsEachMachinesOwnRelay(t *testing.T) {
	from, _ := oldLink.WithRelay("https://example.net/team") // that address is valid
	to, err := ann.OpenMove(from, sample(t, "move-v1.bin"))
	if err != nil || to.ID() != newLink.ID() || to.Relay() != from.Relay() {
		t.Errorf("got %v, %v", to, err)
	}
}

func TestABadMoveLeadsNowhere(t *testing.T) {
	stay := []Entry{entry(ann, "ann", 1)}
	file, _ := wire.LinkFromSecret(oldLink.Relay(), [16]byte{3}) // that address is valid
	good := SealMove(oldLink.ID(), newLink, stay)
	bad := map[string][]byte{
		"another share's": SealMove(linkOf(3).ID(), newLink, stay),
		"to itself":       SealMove(oldLink.ID(), oldLink, stay),
		"to a file":       SealMove(oldLink.ID(), file, stay),
		"to no link":      SealMove(oldLink.ID(), wire.Link{}, stay),
		"not sealed":      frame.AppendField([]byte{moveTag, moveVersion}, newLink.String()),
	}
	for why, closing := range bad {
		if to, err := ann.OpenMove(oldLink, closing); !errors.Is(err, ErrLeftOut) {
			t.Errorf("%s: got %v, %v", why, to, err)
		}
	}
	for i := range good {
		flipped := slices.Clone(good)
		flipped[i] ^= 2
		for _, closing := range [][]byte{flipped, good[:i]} {
			if to, err := ann.OpenMove(oldLink, closing); err == nil {
				t.Errorf("damage at byte %d gives %v", i, to)
			}
		}
	}
	if _, err := ann.OpenMove(oldLink, nil); !errors.Is(err, ErrEnded) {
		t.Errorf("a plain ending gives %v", err)
	}
}

func FuzzRecords(f *testing.F) {
	f.Add(sample(f, "review-v1.bin"))
	f.Add(sample(f, "move-v1.bin"))
	f.Fuzz(func(t *testing.T, data []byte) {
		r := Roster{}
		r.Add(newLink.ID(), data)
		if to, err := eve.OpenMove(oldLink, data); err == nil || len(r) > 0 {
			t.Fatalf("without the keys, got %v and %+v", to, r)
		}
	})
}

func reviewLink(text wire.Link) wire.Link {
	link, _ := text.Review()
	return link
}
