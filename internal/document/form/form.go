// Package form turns a file's bytes into a text and back, and finds the edits
// that bring a changed file into a text with its properties.
//
// It has no state. A text carries its own form, as properties of its virtual
// newline: the encoding, and whether it is the source of a damaged .quire file.
package form

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"quire/internal/review/remark"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/text/charset"
	"quire/piece"
)

// EncodingKey holds the file's encoding, unless that is plain UTF-8. As a
// property it is journalled, undone and shared like any other.
const EncodingKey = schema.EncodingKey

// EncodingOf returns the encoding that a text is saved in.
func EncodingOf(t piece.Text) charset.Encoding {
	return charset.Encoding(t.PropsAt(t.Len()).Get(EncodingKey))
}

// InEncoding returns a plain text that is saved in an encoding.
func InEncoding(text string, enc charset.Encoding) piece.Text {
	end := piece.Run{From: len(text), To: len(text) + 1, Props: piece.Props{}.With(EncodingKey, string(enc))}
	t, _ := piece.FromRuns(text, []piece.Run{end}) // the virtual newline is always there
	return t
}

// Read returns the text that a file's bytes stand for. A damaged .quire file
// stands for its own source. The text may share raw, which must never change again.
func Read(path string, raw []byte) (piece.Text, error) {
	if !IsQuire(path) {
		return InEncoding(charset.Decode(raw)), nil
	}
	text, err := Decode(raw)
	if _, damaged := errors.AsType[*quirefile.DamageError](err); damaged {
		return AsSource(InEncoding(charset.Decode(raw))), nil
	}
	return text, err
}

// ReadChanged returns the text that a changed file stands for, to a document
// that has the text old. A formatted one takes damage as source only if it may.
func ReadChanged(path string, raw []byte, old piece.Text, mayBeSource bool) (piece.Text, error) {
	if !IsQuire(path) {
		return reread(raw, old), nil
	}
	text, err := Decode(raw)
	if !errors.Is(err, quirefile.ErrNewer) && (IsSource(old) || err != nil && mayBeSource) {
		return AsSource(reread(raw, old)), nil
	}
	return text, err
}

// reread reads as plain text a file that held old. A legacy encoding that still fits is
// kept, because the user may have chosen it, unless the file has gained a byte order mark.
func reread(raw []byte, old piece.Text) piece.Text {
	if enc := EncodingOf(old); enc != charset.UTF8 && !strings.HasPrefix(string(enc), "utf-") && !utf8.Valid(raw) {
		text, enc, err := charset.Fit(raw, enc)
		if err == nil && (charset.Marked(raw) == charset.UTF8 || startAlike(old, text)) {
			return InEncoding(text, enc)
		}
	}
	return InEncoding(charset.Decode(raw))
}

// startAlike reports whether two texts have the same first character.
func startAlike(old piece.Text, text string) bool {
	_, n := utf8.DecodeRuneInString(text)
	return old.Len() >= n && old.Slice(0, n).String() == text[:n]
}

// Content is a text as the bytes of the file at Path.
type Content struct {
	Path    string
	Text    piece.Text
	Threads []*remark.Record // only a .quire file holds them
}

// WriteTo implements [io.WriterTo].
func (c Content) WriteTo(w io.Writer) (int64, error) {
	if IsQuire(c.Path) && !IsSource(c.Text) {
		return bytes.NewReader(quirefile.EncodeWithThreads(c.Text, remark.EncodeAll(c.Threads))).WriteTo(w)
	}
	enc := EncodingOf(c.Text)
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
