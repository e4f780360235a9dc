package monkey

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"quire/internal/document/form"
	"quire/internal/document/twins"
	"quire/internal/text/charset"
	"quire/internal/text/history"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/replay"
	"quire/ui/internal/view"
	"quire/undo"
)

// A checker looks at an editor after each of its events.
type checker struct {
	raw bool // a text may hold invalid bytes
	off bool // for a test of many keys, since checking lays out the whole text

	suggesting map[*view.Buffer]undo.ID // each one's next operation, after the last event
}

func (c *checker) check(e *editor.Editor, event *editor.Event) error {
	if c.off {
		return nil
	}
	if doc := e.Document(); doc != nil && !doc.Huge() {
		// Bytes in another encoding may be read as UTF-8 later.
		c.raw = c.raw || doc.Encoding().Charset() != charset.UTF8
		if text := doc.Text().String(); !c.raw && !utf8.ValidString(text) {
			return fmt.Errorf("a character is split: %q", text)
		}
	}
	return cmp.Or(c.checkSuggesting(e, event), e.Check())
}

// checkSuggesting lets a user who is suggesting make no edit but an undo. What is accepted,
// or comes from the disk, is made under another replica's id.
func (c *checker) checkSuggesting(e *editor.Editor, event *editor.Event) error {
	before := c.suggesting
	if event.Job != nil || event.Opened != nil || e.Host().Commands().NameOf(event.Key) == "play-macro" {
		before = nil // it may bring many keys, which turn suggesting off and on again
	}
	c.suggesting = map[*view.Buffer]undo.ID{}
	for _, b := range e.Host().Buffers().All() {
		if !b.Suggesting {
			continue
		}
		replica := b.Doc.Participant().Replica()
		was, seen := before[b], replica.Vector()
		c.suggesting[b] = replica.Next()
		_, saving := b.Doc.File().Saver().Progress()
		if was.Replica != replica.Next().Replica || saving && b.Doc.File().Missing() { // a new file gains its final newline
			continue
		}
		seen[was.Replica] = was.Counter
		for _, change := range replica.Since(seen) {
			if change.Undoes == (undo.ID{}) && change.Author != twins.Author() && slices.ContainsFunc(change.Ops, showsInText) {
				return fmt.Errorf("the text is edited while suggesting: %+v", change.Ops)
			}
		}
	}
	return nil
}

// showsInText leaves out a version's name, and the encoding that a save may have to change.
func showsInText(op undo.Op) bool {
	return op.Mark == nil || op.Mark.Key != form.EncodingKey && !history.IsName(piece.Edit{Key: op.Mark.Key})
}

func crashed(p *replay.Panic) error {
	place, _, _ := strings.Cut(strings.Join(p.Stack, " "), " ")
	return fmt.Errorf("a panic in %s: %s", place, p)
}

// checkReplays replays a run from its JSON Lines: whole, and from its first,
// middle and last checkpoints, as when the lines before those have been dropped.
func checkReplays(b *replay.Bundle) error {
	var file bytes.Buffer
	if err := b.Write(&file); err != nil {
		return err
	}
	read, err := replay.Read(&file)
	if err != nil {
		return err
	}
	starts := []int{0}
	for i, line := range read.Lines {
		if line.Checkpoint != nil {
			starts = append(starts, i)
		}
	}
	last := len(starts) - 1
	for _, from := range slices.Compact([]int{0, starts[min(1, last)], starts[(last+1)/2], starts[last]}) {
		part := replay.NewBundle(b.Header.Program, read.Lines[from:]...)
		switch p, err := replay.Run(part); {
		case err != nil:
			return err
		case p.Panic != nil:
			return fmt.Errorf("the replay panics: from line %d: %s", from, p.Panic)
		case p.Departed != 0:
			return fmt.Errorf("the replay departs: from line %d, at event %d", from, p.Departed)
		case p.Events != part.Events():
			return fmt.Errorf("the replay ends early: from line %d, after %d of %d events", from, p.Events, part.Events())
		}
	}
	return nil
}

// checkScrubbed scrubs a run, which must leave no comment's words, and must still replay.
func checkScrubbed(b *replay.Bundle) error {
	packed, err := replay.Pack(b, true)
	if err != nil {
		return fmt.Errorf("the run cannot be scrubbed: %w", err)
	}
	if found := holding(packed.Bundle, private); found != "" {
		return fmt.Errorf("a comment is not scrubbed: %s", found)
	}
	switch p, err := replay.Run(packed.Bundle); {
	case err != nil:
		return err
	case p.Panic != nil:
		return fmt.Errorf("the scrubbed replay panics: %s", p.Panic)
	case p.Departed != 0:
		return fmt.Errorf("the scrubbed replay departs: at event %d", p.Departed)
	}
	return nil
}

// holding returns the first line of a bundle that has a word, plainly or in base64, or the keys if they spell it.
func holding(b *replay.Bundle, word string) string {
	var keys strings.Builder
	for _, line := range b.Lines {
		if line.Event != nil {
			keys.WriteString(string(line.Event.Key))
		}
		data, _ := json.Marshal(line) // the run has been written once
		for token := range bytes.SplitSeq(data, []byte{'"'}) {
			decoded, _ := base64.StdEncoding.AppendDecode(nil, token) // most are no base64
			if bytes.Contains(token, []byte(word)) || bytes.Contains(decoded, []byte(word)) {
				return string(data)
			}
		}
	}
	if strings.Contains(keys.String(), word) {
		return keys.String()
	}
	return ""
}

// recheck runs a bundle's events with the checks, and returns the first fault.
func recheck(b *replay.Bundle, c checker) error {
	return attempt(func() {
		var e *editor.Editor
		for _, line := range b.Lines {
			var err error
			switch {
			case line.Start != nil:
				e = editor.New(*line.Start, feature.All())
			case line.Checkpoint != nil && e == nil:
				e, err = editor.Restore(line.Checkpoint, feature.All())
			case line.Event != nil:
				e.Handle(*line.Event)
				err = c.check(e, line.Event)
			}
			must(err)
		}
	})
}

// Shrunken returns a failed run's bundle, cut to what breaks the same invariant,
// and the fault as it shows there. If the events alone do not show it, as when
// a replay departs, both are returned as they are.
func (r Result) Shrunken(fault error) (*replay.Bundle, error) {
	kind := func(err error) string {
		name, _, _ := strings.Cut(fmt.Sprint(err), ":")
		return name
	}
	still := func(b *replay.Bundle) bool { return kind(recheck(b, checker{raw: r.raw})) == kind(fault) }
	if !still(r.Bundle) {
		return r.Bundle, fault
	}
	small := replay.Shrink(r.Bundle, still)
	return small, recheck(small, checker{raw: r.raw})
}
