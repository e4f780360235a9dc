package document

import (
	"errors"
	"strings"

	"quire/internal/document/form"
	"quire/internal/text/charset"
	"quire/piece"
)

var (
	errHugeEncoding = errors.New("a file over 32 MiB is always read and saved as it is; convert it with iconv")
	errHugeLineEnds = errors.New("the line ends of a file over 32 MiB cannot be converted here")
)

// Encoding returns the encoding that the file is saved in.
func (d *Document) Encoding() charset.Encoding { return form.EncodingOf(d.Text()) }

// SetEncoding changes the encoding that the file is saved in.
func (d *Document) SetEncoding(enc charset.Encoding) error {
	end := d.Text().Len()
	if d.Huge() {
		return errHugeEncoding
	} else if d.Rich() {
		return errRichForm
	}
	return d.Edit([]piece.Edit{{From: end, To: end + 1, Key: form.EncodingKey, Value: string(enc)}}, false)
}

// Reinterpret reads the same bytes in another encoding.
func (d *Document) Reinterpret(enc charset.Encoding) error {
	if d.Huge() {
		return errHugeEncoding
	} else if d.Rich() {
		return errRichForm
	}
	raw, err := form.Content{Text: d.Text()}.Bytes()
	if err != nil {
		return err
	}
	text, err := charset.DecodeAs(raw, enc)
	if err != nil {
		return err
	}
	wasClean := !d.Dirty()
	read := form.InEncoding(text, enc)
	if form.IsSource(d.Text()) {
		read = form.AsSource(read)
	}
	if err := d.Edit(form.Difference(d.Text(), read), false); err != nil {
		return err
	}
	if wasClean {
		d.file.Reread()
	}
	return nil
}

// LineEnd returns the file's usual line end, and whether it has others too.
func (d *Document) LineEnd() (usual string, mixed bool) { return d.lineEnd, d.mixed }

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
	d.lineEnd, d.mixed = end, false
	return nil
}

// SampleLineEnds looks again at what line ends the text has.
func (d *Document) SampleLineEnds() {
	if d.Rich() {
		d.lineEnd, d.mixed = "\n", false
		return
	}
	text := d.Text()
	sample, _ := text.Bytes(0, min(text.Len(), 64<<10)) // as much as can be read will do
	d.lineEnd, d.mixed = charset.LineEnds(string(sample))
}
