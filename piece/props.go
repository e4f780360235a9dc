package piece

import (
	"encoding/binary"
	"iter"
	"maps"
	"slices"
	"strings"
)

// Props is an immutable set of keys with non-empty values. The zero value is
// empty, and equal sets compare equal with ==.
type Props struct {
	// Length-prefixed keys and values, sorted by key. Inside the package the
	// same form serves as a patch, where an empty value removes its key.
	pairs string
}

// Collect returns the set of the given keys and values. Of a key that comes
// twice, the later value stands.
func Collect(pairs iter.Seq2[string, string]) Props {
	values := maps.Collect(pairs)
	var out []byte
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if key != "" && values[key] != "" {
			out = appendPair(out, key, values[key])
		}
	}
	return Props{string(out)}
}

// Get returns the value of key, or "".
func (p Props) Get(key string) string {
	for k, v := range p.All() {
		if k == key {
			return v
		}
	}
	return ""
}

// With returns p with key set to value. An empty value removes the key.
func (p Props) With(key, value string) Props {
	if key == "" {
		return p
	}
	return p.merge(patchOf(key, value), false)
}

// All yields the keys and values in order of key.
func (p Props) All() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for rest := p.pairs; rest != ""; {
			var key, value string
			key, value, rest = cutPair(rest)
			if !yield(key, value) {
				return
			}
		}
	}
}

// String returns the pairs as key=value, for people to read.
func (p Props) String() string {
	var pairs []string
	for k, v := range p.All() {
		pairs = append(pairs, k+"="+v)
	}
	return strings.Join(pairs, " ")
}

func patchOf(key, value string) Props {
	return Props{string(appendPair(nil, key, value))}
}

// merge lays a later patch over p. The result is itself a patch if it keeps
// the removals.
func (p Props) merge(later Props, keepRemovals bool) Props {
	if later.pairs == "" {
		return p
	}
	if p.pairs == "" && keepRemovals {
		return later
	}
	out, rest := make([]byte, 0, 128), p.pairs
	for key, value := range later.All() {
		for rest != "" {
			k, v, after := cutPair(rest)
			if k > key {
				break
			}
			rest = after
			if k < key {
				out = appendPair(out, k, v)
			}
		}
		if value != "" || keepRemovals {
			out = appendPair(out, key, value)
		}
	}
	out = append(out, rest...)
	switch {
	case string(out) == p.pairs:
		return p
	case string(out) == later.pairs:
		return later
	}
	return Props{string(out)}
}

func appendPair(b []byte, key, value string) []byte {
	b = append(binary.AppendUvarint(b, uint64(len(key))), key...)
	return append(binary.AppendUvarint(b, uint64(len(value))), value...)
}

func cutPair(s string) (key, value, rest string) {
	key, rest = cutString(s)
	value, rest = cutString(rest)
	return key, value, rest
}

func cutString(s string) (head, rest string) {
	n, i := 0, 0
	for ; s[i] >= 0x80; i++ {
		n |= int(s[i]&0x7f) << (7 * i)
	}
	n |= int(s[i]) << (7 * i)
	return s[i+1 : i+1+n], s[i+1+n:]
}
