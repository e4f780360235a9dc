package blocks

import (
	"strings"

	"quire/internal/richtext/picture"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/stored"
	"quire/piece"
)

// Object returns the span of a footnote's mark or of a field, given the key and the value that make it one.
func Object(key, value string, props piece.Props) Span {
	return Span{Text: schema.Object, Props: props.With(key, value)}
}

// AddPicture keeps a picture's bytes, and returns its span. If it fails, the reader keeps the description.
func (b *Builder) AddPicture(data []byte, description string, props piece.Props) (Span, error) {
	p, err := picture.Read(data)
	if err != nil {
		return Span{}, err
	}
	hash := stored.Hash(p.Data)
	if b.pictures[hash] == nil {
		if b.pictureBytes+len(p.Data) > stored.MaxInAll {
			return Span{}, stored.ErrInAll
		} else if b.pictures == nil {
			b.pictures = map[string]*picture.Picture{}
		}
		b.pictures[hash], b.pictureBytes = p, b.pictureBytes+len(p.Data)
	}
	return Object(schema.Picture, hash, props.With(schema.Description, strings.Join(strings.Fields(description), " "))), nil
}

// IsObject reports whether a span is a footnote's mark, a picture or a field.
func (s Span) IsObject() bool { return schema.HasObject(s.Props) }

// Field returns [schema.PageBreak] or [schema.Contents] for a span that is one, and otherwise "".
func (s Span) Field() string {
	if field := s.Props.Get(schema.Field); field == schema.PageBreak || field == schema.Contents {
		return field
	}
	return ""
}

// appendRun appends the spans of some text with one set of properties. Each object is one.
func appendRun(spans []Span, text string, props piece.Props) []Span {
	if !schema.HasObject(props) {
		return append(spans, Span{Text: text, Props: props})
	}
	for i, words := range strings.Split(text, schema.Object) {
		if i > 0 {
			spans = append(spans, Span{Text: schema.Object, Props: props})
		}
		if words != "" {
			spans = append(spans, Span{Text: words, Props: schema.WithoutObject(props)})
		}
	}
	return spans
}

// A Note is a footnote on a Page.
type Note struct {
	Number int // from 1, in the order of the first marks
	Blocks []Block
}

// resolveObject returns what a page shows for an object, and false for nothing.
func (p *Page) resolveObject(s Span) (Span, bool) {
	id, hash := s.Props.Get(schema.NoteMark), s.Props.Get(schema.Picture)
	s.Text = ""
	switch {
	case id != "" && p.unplaced[id] == nil:
		p.Lost.Add("the marks of footnotes that have been deleted")
		return s, false
	case id != "":
		if p.numbered[id] == nil {
			p.numbered[id] = &Note{Number: len(p.Notes) + 1, Blocks: p.unplaced[id]}
			p.Notes = append(p.Notes, p.numbered[id])
		}
		s.Note = p.numbered[id]
	case hash != "":
		s.Text, s.Picture = s.Props.Get(schema.Description), p.pictures[hash]
		if s.Picture == nil {
			p.Lost.Add("pictures whose bytes are not on this machine (their descriptions are kept)")
			s.Props = schema.WithoutObject(s.Props)
			return s, s.Text != ""
		}
	case s.Field() == "":
		p.Lost.Add(LostUnknown)
		return s, false
	}
	return s, true
}
