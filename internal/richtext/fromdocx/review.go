package fromdocx

import (
	"maps"
	"strconv"
	"time"

	"quire/internal/richtext/blocks"
	"quire/piece"
)

// A review gathers the comments and the tracked changes.
type review struct {
	remarks []blocks.Remark
	comments

	// Word cuts one change into many elements. Those that touch, with one author and time, are one remark.
	inserting, deleting, reformatting tracked
}

// A tracked is the change that the latest text is under, or the zero value.
type tracked struct {
	author, date string
	number       string
	formats      map[string]string
}

func messageOf(n *node) blocks.Message {
	m := blocks.Message{Author: n.attr("author")}
	for _, layout := range [...]string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00"} {
		if t, err := time.Parse(layout, n.attr("date")); err == nil {
			m.Time = max(t.Unix(), 0)
			break
		}
	}
	return m
}

// track returns the number of the remark for the change that an element tracks, or "" for nil.
func (v *review) track(latest *tracked, n *node, formats map[string]string) string {
	if n == nil {
		*latest = tracked{}
	} else if latest.number == "" || latest.author != n.attr("author") || latest.date != n.attr("date") || !maps.Equal(latest.formats, formats) {
		*latest = tracked{n.attr("author"), n.attr("date"), strconv.Itoa(len(v.remarks)), formats}
		v.remarks = append(v.remarks, blocks.Remark{Message: messageOf(n), Formats: formats})
	}
	return latest.number
}

// marks returns the properties of review for the next span or newline, but for a change of format.
func (v *review) marks(c context) (props piece.Props) {
	deleted, inserted := v.track(&v.deleting, c.deleted, nil), v.track(&v.inserting, c.inserted, nil)
	if deleted == "" && inserted == "" && v.commented == "" {
		return props
	}
	return props.With(blocks.Deleted, deleted).With(blocks.Inserted, inserted).With(blocks.Commented, v.commented)
}

// reformatted returns the number of the remark for a change of format, or "" if the model sees none.
func (r *reader) reformatted(change *node, before, after piece.Props) string {
	if change == nil {
		return ""
	}
	formats := map[string]string{}
	for _, props := range [...]piece.Props{before, after} {
		for key := range props.All() {
			if before.Get(key) != after.Get(key) {
				formats[key] = after.Get(key)
			}
		}
	}
	if len(formats) == 0 {
		r.lost.Add("tracked changes of fonts, sizes and spacing")
		return ""
	}
	return r.review.track(&r.review.reformatting, change, formats)
}
