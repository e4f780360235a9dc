package reviewlog

import (
	"crypto/ed25519"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/internal/share/roster"
	"quire/undo"
)

func sampleLink(n byte) wire.Link {
	link, _ := wire.LinkFromSecret("https://example.org", [16]byte{n})
	return link
}

func deviceOf(name string) roster.Device { return roster.NewDevice([32]byte{name[0]}) }

// commentBy returns a comment under a device's own id.
func commentBy(name, words string, change func(*remark.Record)) *Entry {
	r := &remark.Record{
		ID: remark.ID{First: undo.ID{Replica: 7}, Device: deviceOf(name).Tag()}, Kind: remark.Comment, Origin: "text",
		Author: undo.Author{ID: 1, Name: name}, Text: remark.Bytes(words), Anchor: &remark.Anchor{To: 3, Quote: "one"},
	}
	if change != nil {
		change(r)
	}
	return Unsigned(r)
}

// signedAs signs whatever it is given, as a program of someone's own could.
func signedAs(name string, key wire.Link, e *Entry) *Entry {
	out := *e
	out.device, out.signature = deviceOf(name).Sign(e.signed())
	_, edit := key.Keys()
	out.voucher = ed25519.Sign(edit, e.vouched())
	return &out
}

func wordsAfter(payloads ...[]byte) string {
	l := New(sampleLink(1).ViewThreads(), deviceOf("reader"), "text", roster.Roster{})
	for _, payload := range payloads {
		l.Handle(session.Event{Kind: session.Message, Payload: payload})
	}
	var words []string
	for _, e := range l.known {
		words = append(words, string(e.Text))
	}
	slices.Sort(words)
	return strings.Join(words, " ")
}

func TestForgedRecordsAreDropped(t *testing.T) {
	edit := sampleLink(1)
	review, _ := edit.Review()
	commenter := func(r *remark.Record) { r.Commenter = true }
	genuine := signedAs("cy", review, commentBy("cy", "genuine", commenter))
	tampered := *genuine
	tampered.body = commentBy("cy", "forged", func(r *remark.Record) { r.Commenter, r.Rev = true, 1 }).body
	for why, forged := range map[string]*Entry{
		"unsigned":                   commentBy("eve", "forged", commenter),
		"changed after signing":      &tampered,
		"revised by a commenter":     signedAs("eve", review, commentBy("cy", "forged", func(r *remark.Record) { r.Commenter, r.Rev = true, 1 })),
		"revised by an editor":       signedAs("eve", edit, commentBy("cy", "forged", func(r *remark.Record) { r.Rev = 1 })),
		"carried over by an editor":  signedAs("eve", edit, commentBy("cy", "forged", func(r *remark.Record) { r.Rev, r.Carried = 1, true })),
		"a commenter as an editor":   signedAs("eve", review, commentBy("eve", "forged", nil)),
		"an editor of another share": signedAs("eve", sampleLink(2), commentBy("eve", "forged", nil)),
		"of another history":         signedAs("eve", edit, commentBy("eve", "forged", func(r *remark.Record) { r.Origin = "other" })),
		"accepted by a commenter": signedAs("eve", review, commentBy("eve", "forged", func(r *remark.Record) {
			r.Commenter, r.Kind, r.Status, r.Anchor = true, remark.Verdict, remark.Accepted, nil
		})),
	} {
		for _, order := range [][]*Entry{{forged, genuine}, {genuine, forged}} {
			if got := wordsAfter(encode(nil, order)); got != "genuine" {
				t.Errorf("%s: the log holds %q", why, got)
			}
		}
	}
}

func TestDamageLosesOnlyItsRecord(t *testing.T) {
	first := encode(nil, []*Entry{signedAs("ann", sampleLink(1), commentBy("ann", "one", nil))})
	second := encode(nil, []*Entry{signedAs("ben", sampleLink(1), commentBy("ben", "two", nil))})
	for i := range first {
		flipped := slices.Clone(first)
		flipped[i] ^= 4
		if got := wordsAfter(flipped, first[:i], second); got != "two" {
			t.Fatalf("after damage at byte %d the log holds %q", i, got)
		}
	}
}

func TestWhatASnapshotLeavesOutIsSentAgain(t *testing.T) {
	l := New(sampleLink(1), deviceOf("ann"), "text", roster.Roster{})
	l.Announce(undo.Author{ID: 1, Name: "ann"}, false, time.Unix(1, 0))
	l.Add(commentBy("ann", "mine", nil))
	for _, kind := range []session.Kind{session.Offline, session.Afresh} {
		l.Handle(session.Event{Kind: kind})
		l.Handle(session.Event{Kind: session.CaughtUp})
		sent := l.Take()[0].(participant.Append).Payload
		l.Handle(session.Event{Kind: session.Message, Payload: sent})
		l.Handle(session.Event{Kind: session.Stored})
		if more := l.Take(); wordsAfter(sent) != "mine" || len(more) > 0 || !l.Synced() {
			t.Fatalf("after %s it sent %q, and then %v", kind, wordsAfter(sent), more)
		}
	}
}

func TestSamplePayloadOpens(t *testing.T) {
	const name = "../../../testdata/review/payload-v1.bin"
	payload, err := os.ReadFile(name)
	if got := wordsAfter(payload); err != nil || got != "one two" {
		t.Errorf("it holds %q, %v", got, err)
	}
}
