package convert

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"quire/internal/review/exchange"
	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/docx"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

// An Edited is a Word file that has come back from a colleague.
type Edited struct {
	content
	text piece.Text
}

// ReadEdited reads one.
func ReadEdited(path string) (*Edited, error) {
	data, err := readFile(path)
	var c content
	if err == nil {
		c, err = readWord(data)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", filepath.Base(path), err)
	}
	return &Edited{c, c.Text()}, nil
}

// Lost returns a sentence that names what was not read, or "".
func (e *Edited) Lost() string { return sentence("Quire", e.lost) }

// A Source is the text that a Word file was made from.
type Source struct {
	Text  piece.Text
	Heads []undo.ID // of its version in the present history, if it has one there
	Known bool      // otherwise it is the present text, and only what was tracked can be told from what has changed here

	present piece.Text // which the file's threads are on
}

// Source finds the export in a file's histories. If the colleague's program has dropped the note of it, it takes the likeliest.
func (e *Edited) Source(histories history.Lineage) Source {
	s, present := e.export(histories), histories.Present()
	s.present = present.Text(present.Len())
	return s
}

func (e *Edited) export(histories history.Lineage) Source {
	present := histories.Present()
	best, least := Source{Text: present.Text(present.Len())}, e.text.Len()/2+1
	for _, t := range histories {
		for _, name := range t.Names() {
			if !strings.HasPrefix(name.Text, history.Exported) {
				continue
			}
			s, distance := Source{Text: t.Text(name.Change), Known: true}, 0
			if t == present {
				s.Heads = []undo.ID{t.Last(name.Change)}
			}
			if e.version == "" {
				for _, h := range diff.Texts(s.Text, e.text) {
					distance += h.To - h.From + len(h.Text)
				}
			}
			if e.version == "" && distance <= least || e.version == Version(s.Text) {
				best, least = s, distance
			}
		}
	}
	if best.Known || e.version == "" {
		return best
	}
	length, _, _ := strings.Cut(e.version, "-") // a reader's export leaves no name
	for _, t := range histories {
		size := t.Text(0).Len()
		for n := 0; n <= t.Len(); n++ {
			if strconv.Itoa(size) == length && Version(t.Text(n)) == e.version {
				return Source{Text: t.Text(n), Known: true}
			}
			inserted, deleted := t.Size(n, n+1)
			size += inserted - deleted
		}
	}
	return best
}

// Records returns the colleague's comments and changes, as threads on the source of the file at a path. It needs that file's records, for its pictures.
func (e *Edited) Records(path string, source Source, records []*remark.Record, now time.Time) ([]*remark.Record, error) {
	// The text is sent through Word's format once more, so that what that changes is not taken for the colleague's work.
	original, err := read(Job{From: path, Text: source.Text, Records: records})
	if err != nil {
		return nil, err
	}
	sent, err := throughWord(original.Document)
	if err != nil {
		return nil, err
	}
	threads := exchange.Rethread(e.threads, original.threads, e.flat)
	kind, compared, target := schema.KindOf(path), e.text, exchange.Exported{Text: source.Text}
	if kind == schema.Quire {
		target = exchange.ExportedOf(source.Text)
	}
	if source.Known {
		compared = sent.text
		editor := blocks.Message{Author: cmp.Or(e.editor, "Someone in Word"), Time: now.Unix()}
		own, err := echoes(Job{From: path, Text: source.present, Records: records}, sent.text, editor)
		if err != nil {
			return nil, err
		}
		threads = exchange.Move(exchange.Without(exchange.Compare(sent.text, e.text, threads, editor), own), sent.text, target.Text)
	} else {
		threads = exchange.Move(threads, e.text, target.Text)
	}
	kept := e.content
	if kind == schema.Quire {
		exchange.Fit(threads, target.Text, compared, e.text, strconv.FormatUint(xxhash.Sum64String(Version(e.text))>>36, 36))
		target.Restore(threads)
	} else {
		kept.Pictures = nil
		exchange.Plain(threads, source.Text, kind == schema.Markdown)
	}
	return kept.records(source.Text, threads)
}

// throughWord returns a document as it would come back untouched.
func throughWord(d blocks.Document) (*Edited, error) {
	data, _ := docx.Write(markdown.Page(d), "")
	c, err := readWord(data)
	return &Edited{c, c.Text()}, err
}

// echoes returns a file's own threads as they would come back untouched, on a text that was sent. They may differ much from
// those that went: suggestions that touch come back as one, and of two that overlap, one is a comment.
func echoes(file Job, sent piece.Text, editor blocks.Message) ([]exchange.Thread, error) {
	if len(exchange.Threads(file.Records)) == 0 {
		return nil, nil
	}
	c, err := read(file)
	if err != nil {
		return nil, err
	}
	bare, err := throughWord(c.Document)
	if err != nil {
		return nil, err
	}
	back, err := throughWord(c.markedUp())
	if err != nil {
		return nil, err
	}
	threads := exchange.Rethread(back.threads, c.threads, back.flat)
	return exchange.Move(exchange.Compare(bare.text, back.text, threads, editor), bare.text, sent), nil
}
