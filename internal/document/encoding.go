package document

import (
	"errors"
	"strings"

	"quire/internal/document/form"
	"quire/internal/text/charset"
	"quire/internal/text/diff"
	"quire/internal/text/lineends"
	"quire/piece"
)

var (
	errHugeEncoding = errors.New("a file over 32 MiB is always read and saved as it is; convert it with iconv")
	errHugeLineEnds = errors.New("the line ends of a file over 32 MiB cannot be converted here")
)

// Encoding is how a document's text is written in its file: the character set, and
// the line ends.
type Encoding struct {
	d       *Document
	lineEnd string
	mixed   bool // the text has other line ends too
}

// Charset returns the encoding that the file is saved in.
func (e *Encoding) Charset() charset.Encoding { return form.EncodingOf(e.d.Text()) }

// SetCharset changes the encoding that the file is saved in.
func (e *Encoding) SetCharset(enc charset.Encoding) error {
	end := e.d.Text().Len()
	if e.d.Huge() {
		return errHugeEncoding
	} else if e.d.Rich() {
		return errRichForm
	}
	return e.d.Edit([]piece.Edit{{From: end, To: end + 1, Key: form.EncodingKey, Value: string(enc)}}, false)
}

// Reinterpret reads the same bytes in another encoding.
func (e *Encoding) Reinterpret(enc charset.Encoding) error {
	if e.d.Huge() {
		return errHugeEncoding
	} else if e.d.Rich() {
		return errRichForm
	}
	raw, err := form.Content{Text: e.d.Text()}.Bytes()
	if err != nil {
		return err
	}
	text, enc, err := charset.Fit(raw, enc)
	if err != nil {
		return err
	}
	wasClean := !e.d.file.Dirty()
	read := form.InEncoding(text, enc)
	if form.IsSource(e.d.Text()) {
		read = form.AsSource(read)
	}
	if err := e.d.Edit(diff.Edits(e.d.Text(), read), false); err != nil {
		return err
	}
	if wasClean {
		e.d.file.Reread()
	}
	return nil
}

// LineEnd returns the file's usual line end, and whether it has others too.
func (e *Encoding) LineEnd() (usual string, mixed bool) { return e.lineEnd, e.mixed }

// SetLineEnds converts every line end.
func (e *Encoding) SetLineEnds(end string) error {
	if e.d.Huge() {
		return errHugeLineEnds
	} else if e.d.Rich() {
		return errRichForm
	}
	var edits []piece.Edit
	text, shift := e.d.Text(), 0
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
	if err := e.d.Edit(edits, false); err != nil {
		return err
	}
	e.lineEnd, e.mixed = end, false
	return nil
}

// SampleLineEnds looks again at what line ends the text has.
func (e *Encoding) SampleLineEnds() {
	if e.d.Rich() {
		e.lineEnd, e.mixed = "\n", false
		return
	}
	text := e.d.Text()
	sample, _ := text.Bytes(0, min(text.Len(), 64<<10)) // as much as can be read will do
	e.lineEnd, e.mixed = lineends.Of(string(sample))
}
