// Package charset converts between a file's bytes and the UTF-8 text that is
// edited. It keeps only tables, and does no I/O of its own.
//
// Its one law: encoding what was decoded gives the same bytes. Bytes that no
// encoding reads convincingly stay as they are, as UTF8.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"
	"unsafe"
)

// Decode guesses the encoding of raw, and returns its text without any byte
// order mark. The text may share raw's memory, so raw must never change again.
func Decode(raw []byte) (text string, enc Encoding) {
	for _, c := range codecs() {
		if !c.hasBOM(raw) {
			continue
		}
		if text, ok := c.decode(raw); ok {
			return text, c.name
		}
	}
	for _, g := range guesses(raw) {
		if text, enc, err := Fit(raw, g.enc); err == nil && g.likely(text) {
			return text, enc
		}
	}
	return view(raw), UTF8
}

// view spares a large file a second copy of itself.
func view(raw []byte) string { return unsafe.String(unsafe.SliceData(raw), len(raw)) }

// Marked returns the encoding that raw's byte order mark names, or UTF8 if it has none.
func Marked(raw []byte) Encoding {
	for _, c := range codecs() {
		if c.hasBOM(raw) {
			return c.name
		}
	}
	return UTF8
}

// DecodeAs reads raw in the given encoding. It fails if encoding the text
// would not give raw again. As with Decode, raw must never change again.
func DecodeAs(raw []byte, enc Encoding) (string, error) {
	c, err := lookup(enc)
	if err != nil {
		return "", err
	}
	text, ok := c.decode(raw)
	if !ok {
		return "", fmt.Errorf("the file is not %s, and saving it so would change it; choose another encoding", enc)
	}
	return text, nil
}

// Fit is DecodeAs, but turns to the encoding's full form if only that fits.
func Fit(raw []byte, enc Encoding) (string, Encoding, error) {
	text, err := DecodeAs(raw, enc)
	if err != nil {
		if text, err := DecodeAs(raw, enc+fullSuffix); err == nil {
			return text, enc + fullSuffix, nil
		}
	}
	return text, enc, err
}

// hasBOM reports whether raw starts with c's byte order mark.
func (c codec) hasBOM(raw []byte) bool { return c.bom != "" && bytes.HasPrefix(raw, []byte(c.bom)) }

func (c codec) decode(raw []byte) (string, bool) {
	body, marked := bytes.CutPrefix(raw, []byte(c.bom))
	if !marked || c.table == nil {
		return view(body), marked
	}
	text, err := c.table.NewDecoder().Bytes(body)
	if err != nil {
		return "", false
	}
	if c.rarity != nil {
		if bytes.ContainsRune(text, utf8.RuneError) { // most files, which need not wait for the table
			return "", false
		}
		full, ok := c.codeTable().decode(view(body))
		again, _ := c.codeTable().encode(full)
		return full, ok && bytes.Equal(again, body)
	}
	again, err := c.table.NewEncoder().Bytes(text)
	return view(text), err == nil && bytes.Equal(again, body)
}

// UnencodableError names the first character that an encoding cannot hold.
type UnencodableError struct {
	Encoding Encoding
	Char     string // one character, or one byte that is not UTF-8
	Offset   int64  // where it starts in the text
}

func (e *UnencodableError) Error() string { return e.Problem() + "; save as UTF-8 instead" }

// Problem is the error without its advice.
func (e *UnencodableError) Problem() string {
	return fmt.Sprintf("%s cannot hold %q", e.Encoding, e.Char)
}

// Encode copies the text in r to w in the given encoding, its mark first. It
// never substitutes: it stops with an *UnencodableError instead.
func Encode(w io.Writer, r io.Reader, enc Encoding) error {
	c, err := lookup(enc)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(w, c.bom); err != nil {
		return err
	}
	if c.table == nil {
		_, err := io.Copy(w, r)
		return err
	}
	if c.rarity != nil {
		return c.encodeFull(w, r)
	}
	buf := make([]byte, 64<<10)
	var offset int64
	for held, last := 0, false; !last; {
		n, err := r.Read(buf[held:])
		last = errors.Is(err, io.EOF)
		if err != nil && !last {
			return err
		}
		text := buf[:held+n]
		whole := len(text)
		if !last {
			whole = wholeRunes(text)
		}
		out, ok := c.encode(text[:whole])
		if !ok {
			return c.findUnencodable(text[:whole], offset)
		}
		if _, err := w.Write(out); err != nil {
			return err
		}
		held, offset = copy(buf, text[whole:]), offset+int64(whole)
	}
	return nil
}

// encodeFull reads the whole text first, since a code may depend on the next character.
func (c codec) encodeFull(w io.Writer, r io.Reader) error {
	text, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	raw, done := c.codeTable().encode(view(text))
	if done < len(text) {
		_, n := utf8.DecodeRune(text[done:])
		return &UnencodableError{Encoding: c.name, Char: string(text[done : done+n]), Offset: int64(done)}
	}
	_, err = w.Write(raw)
	return err
}

// wholeRunes is the length of text without a character cut off at its end.
func wholeRunes(text []byte) int {
	for i := max(0, len(text)-utf8.UTFMax+1); i < len(text); i++ {
		if !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(text)
}

// encode reads its output back, because encoders replace some input in silence.
func (c codec) encode(text []byte) ([]byte, bool) {
	out, err := c.table.NewEncoder().Bytes(text)
	if err != nil {
		return nil, false
	}
	again, err := c.table.NewDecoder().Bytes(out)
	return out, err == nil && bytes.Equal(again, text)
}

// findUnencodable finds the character that kept text, at offset, from being encoded.
func (c codec) findUnencodable(text []byte, offset int64) error {
	for {
		_, n := utf8.DecodeRune(text)
		if _, ok := c.encode(text[:n]); !ok || n == len(text) {
			return &UnencodableError{Encoding: c.name, Char: string(text[:n]), Offset: offset}
		}
		text, offset = text[n:], offset+int64(n)
	}
}
