package diff

import (
	"bytes"
	"errors"

	"quire/piece"
)

var errDifferent = errors.New("the texts differ")

// equal compares two texts of one length where their bytes lie, which is several
// times as fast as copying them out. Texts that cannot be read are not equal.
func equal(a, b piece.Text) bool {
	_, err := a.WriteTo(&textMatcher{text: b})
	return err == nil
}

// A textMatcher accepts only the bytes of a text, in order.
type textMatcher struct {
	text piece.Text
	at   int
}

func (m *textMatcher) Write(p []byte) (int, error) {
	want := bytesMatcher(p)
	n, err := m.text.Slice(m.at, m.at+len(p)).WriteTo(&want)
	m.at += int(n)
	return int(n), err
}

// A bytesMatcher accepts only its own bytes, in order.
type bytesMatcher []byte

func (m *bytesMatcher) Write(p []byte) (int, error) {
	rest, same := bytes.CutPrefix(*m, p)
	if !same {
		return 0, errDifferent
	}
	*m = rest
	return len(p), nil
}
