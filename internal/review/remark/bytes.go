package remark

import (
	"encoding/json"
	"unicode/utf8"
)

// Bytes is text that need not be valid UTF-8. In JSON it is a string if it is, and otherwise {"Raw": base64}.
type Bytes string

type rawBytes struct{ Raw []byte }

// MarshalJSON implements [json.Marshaler].
func (b Bytes) MarshalJSON() ([]byte, error) {
	if utf8.ValidString(string(b)) {
		return json.Marshal(string(b))
	}
	return json.Marshal(rawBytes{[]byte(b)})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (b *Bytes) UnmarshalJSON(data []byte) error {
	if len(data) == 0 || data[0] != '{' {
		return json.Unmarshal(data, (*string)(b))
	}
	var raw rawBytes
	err := json.Unmarshal(data, &raw)
	*b = Bytes(raw.Raw)
	return err
}

// Prefix returns at most the first n bytes of a text, and splits no character.
func Prefix(text string, n int) Bytes {
	if len(text) <= n {
		return Bytes(text)
	}
	for least := max(0, n-utf8.UTFMax); n > least && !utf8.RuneStart(text[n]); {
		n--
	}
	return Bytes(text[:n])
}
