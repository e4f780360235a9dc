package document

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"quire/collab"
	"quire/internal/charset"
	"quire/internal/diff"
	"quire/internal/quirefile"
	"quire/piece"
)

// encodingKey holds the file's encoding, unless that is plain UTF-8. As a
// property it is journalled, undone and shared like any other.
const encodingKey = collab.DocumentPrefix + "encoding"

func encodingOf(t piece.Text) charset.Encoding {
	return charset.Encoding(t.PropsAt(t.Len()).Get(encodingKey))
}

func inEncoding(text string, enc charset.Encoding) piece.Text {
	end := piece.Run{From: len(text), To: len(text) + 1, Props: piece.Props{}.With(encodingKey, string(enc))}
	t, _ := piece.FromRuns(text, []piece.Run{end}) // the virtual newline is always there
	return t
}

// Read returns the text that a file's bytes stand for. A damaged .quire file
// stands for its own source. The text may share raw, which must never change again.
func Read(path string, raw []byte) (piece.Text, error) {
	if !isQuire(path) {
		return inEncoding(charset.Decode(raw)), nil
	}
	text, err := decode(raw)
	if _, damaged := errors.AsType[*quirefile.DamageError](err); damaged {
		return asSource(inEncoding(charset.Decode(raw))), nil
	}
	return text, err
}

// reread reads as plain text a file that held old. A legacy encoding that still fits is
// kept, because the user may have chosen it.
func reread(raw []byte, old piece.Text) piece.Text {
	if enc := encodingOf(old); enc != charset.UTF8 && !strings.HasPrefix(string(enc), "utf-") && !utf8.Valid(raw) {
		if text, err := charset.DecodeAs(raw, enc); err == nil {
			return inEncoding(text, enc)
		}
	}
	return inEncoding(charset.Decode(raw))
}

// Content is a text as the bytes of the file at Path.
type Content struct {
	Path string
	Text piece.Text
}

// WriteTo implements [io.WriterTo].
func (c Content) WriteTo(w io.Writer) (int64, error) {
	if isQuire(c.Path) && !isSource(c.Text) {
		return bytes.NewReader(quirefile.Encode(c.Text)).WriteTo(w)
	}
	enc := encodingOf(c.Text)
	if enc == charset.UTF8 {
		return c.Text.WriteTo(w)
	}
	var encoded bytes.Buffer
	if err := charset.Encode(&encoded, io.NewSectionReader(c.Text, 0, int64(c.Text.Len())), enc); err != nil {
		return 0, err
	}
	return encoded.WriteTo(w)
}

// Bytes returns all that WriteTo writes.
func (c Content) Bytes() ([]byte, error) {
	var b bytes.Buffer
	_, err := c.WriteTo(&b)
	return b.Bytes(), err
}

// difference returns edits that turn one text into another, properties too.
func difference(from, to piece.Text) []piece.Edit {
	return editsOf(diff.Hunks(from.String(), to.String()), from, to)
}

func editsOf(hunks []diff.Hunk, from, to piece.Text) (edits []piece.Edit) {
	table, shift := piece.NewTable(from), 0
	for _, h := range hunks {
		at := h.From + shift
		e := piece.Edit{From: at, To: h.To + shift, Shared: to.Slice(at, at+len(h.Text))}
		_ = table.Apply(e) // the hunks are this text's
		edits, shift = append(edits, e), shift+len(h.Text)-(h.To-h.From)
	}
	return append(edits, formatsBetween(table.Snapshot(), to)...)
}

// formatsBetween returns the formats that give a text the properties of another
// with the same bytes.
func formatsBetween(from, to piece.Text) (formats []piece.Edit) {
	open := map[string]int{} // each key's last format
	set := func(run piece.Run, key, value string) {
		if i, ok := open[key]; ok && formats[i].To == run.From && formats[i].Value == value {
			formats[i].To = run.To
			return
		}
		open[key] = len(formats)
		formats = append(formats, piece.Edit{From: run.From, To: run.To, Key: key, Value: value})
	}
	for want := range to.Runs(0, to.Len()+1) {
		for have := range from.Runs(want.From, want.To) {
			for key := range have.Props.All() {
				if want.Props.Get(key) == "" {
					set(have, key, "")
				}
			}
			for key, value := range want.Props.All() {
				if have.Props.Get(key) != value {
					set(have, key, value)
				}
			}
		}
	}
	return formats
}

// Encoding returns the encoding that the file is saved in.
func (d *Document) Encoding() charset.Encoding { return encodingOf(d.Text()) }

// SetEncoding changes the encoding that the file is saved in.
func (d *Document) SetEncoding(enc charset.Encoding) error {
	end := d.Text().Len()
	if d.Huge() {
		return errHugeEncoding
	} else if d.Rich() {
		return errRichForm
	}
	return d.Edit([]piece.Edit{{From: end, To: end + 1, Key: encodingKey, Value: string(enc)}}, false)
}

// Reinterpret reads the same bytes in another encoding.
func (d *Document) Reinterpret(enc charset.Encoding) error {
	if d.Huge() {
		return errHugeEncoding
	} else if d.Rich() {
		return errRichForm
	}
	raw, err := Content{Text: d.Text()}.Bytes()
	if err != nil {
		return err
	}
	text, err := charset.DecodeAs(raw, enc)
	if err != nil {
		return err
	}
	wasClean := !d.Dirty()
	read := withDocumentKey(inEncoding(text, enc), sourceKey, d.Text().PropsAt(d.Text().Len()).Get(sourceKey))
	if err := d.Edit(difference(d.Text(), read), false); err != nil {
		return err
	}
	if last := d.file.last(); wasClean {
		d.noteSaved(d.savedNow(), &Disk{Hash: last.Hash, Stamp: last.Stamp})
	}
	return nil
}

// LineEnd returns the file's usual line end, and whether it has others too.
func (d *Document) LineEnd() (usual string, mixed bool) { return d.file.lineEnd, d.file.mixed }

// SetLineEnds converts every line end.
func (d *Document) SetLineEnds(end string) error {
	if d.Huge() {
		return errHugeLineEnds
	} else if d.Rich() {
		return errRichForm
	}
	var edits []piece.Edit
	text, shift := d.Text(), 0
	for s, i := text.String(), 0; i < len(s); i++ {
		if s[i] != '\r' && s[i] != '\n' {
			continue
		}
		n := 1
		if strings.HasPrefix(s[i:], "\r\n") {
			n = 2
		}
		if s[i:i+n] != end {
			edits = append(edits, piece.Edit{From: i + shift, To: i + n + shift, Text: end, Props: text.PropsAt(i)})
			shift += len(end) - n
		}
		i += n - 1
	}
	if err := d.Edit(edits, false); err != nil {
		return err
	}
	d.file.lineEnd, d.file.mixed = end, false
	return nil
}

// SampleLineEnds looks again at what line ends the text has.
func (d *Document) SampleLineEnds() {
	if d.Rich() {
		d.file.lineEnd, d.file.mixed = "\n", false
		return
	}
	text := d.Text()
	sample, _ := text.Bytes(0, min(text.Len(), 64<<10)) // as much as can be read will do
	d.file.lineEnd, d.file.mixed = charset.LineEnds(string(sample))
}
