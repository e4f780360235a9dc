package filesync

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/document/record"
	"quire/piece"
)

// apply makes a merge, and tells the user what it did.
func (f *File) apply(m *merge, unwatched bool) error {
	changed := m.change.Len() > 0
	if changed {
		if err := f.doc.Apply(m.change, unwatched); err != nil {
			return err
		}
	}
	var said []string
	topic := record.NoTopic
	for _, part := range []struct {
		topic record.Topic
		lines []int
		words string
	}{
		{record.Collided, m.collided, "was changed by both sides at %s; both are kept"},
		{record.Replaced, m.replaced, "has replaced newer edits at %s; if that was not meant, the history has them"},
		{record.Kept, m.kept, "was written from an older copy; the newer edits at %s are kept"},
	} {
		if len(part.lines) > 0 {
			topic, said = part.topic, slices.Insert(said, 0, fmt.Sprintf(part.words, naming(part.lines)))
		}
	}
	switch v := f.doc.Glance(); {
	case topic != record.NoTopic:
		f.tell(topic, strings.Join(said, ". It ")+".")
	case !changed || m.exact:
	case m.overUnsaved && !v.Shared:
		f.tell(record.NoTopic, "changed on disk, and was merged with your edits.")
	case !unwatched && v.OnScreen && !f.followed:
		f.tell(record.NoTopic, "changed on disk.")
	}
	if len(m.collisions) > 0 {
		f.doc.Collided(m.collisions, m.text, m.versions)
	}
	return nil
}

func linesAt(text piece.Text, offsets []int) (lines []int) {
	for _, at := range offsets {
		line, _ := text.LineAt(min(at, text.Len()))
		lines = append(lines, line+1)
	}
	return slices.Compact(lines)
}

// naming returns words for some line numbers.
func naming(lines []int) string {
	const named = 3
	var numbers []string
	for _, n := range lines[:min(named, len(lines))] {
		numbers = append(numbers, strconv.Itoa(n))
	}
	if len(lines) == 1 {
		return "line " + numbers[0]
	} else if len(lines) > named {
		numbers = append(numbers, fmt.Sprintf("%d more", len(lines)-named))
	}
	return "lines " + strings.Join(numbers[:len(numbers)-1], ", ") + " and " + numbers[len(numbers)-1]
}
