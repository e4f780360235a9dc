package schema

import (
	"quire/collab"
	"quire/piece"
)

// The properties that say what a document is.
const (
	TitleKey    = collab.DocumentPrefix + "title"
	AuthorKey   = collab.DocumentPrefix + "author"
	LanguageKey = collab.DocumentPrefix + "language" // a tag of BCP 47, such as en-GB
	PaperKey    = collab.DocumentPrefix + "paper"    // the name of a Paper
)

// About is their values. Any may be empty.
type About struct{ Title, Author, Language, Paper string }

// AboutOf returns a text's.
func AboutOf(t piece.Text) About {
	props := t.PropsAt(t.Len())
	return About{props.Get(TitleKey), props.Get(AuthorKey), props.Get(LanguageKey), props.Get(PaperKey)}
}

// Props returns them as properties.
func (a About) Props() piece.Props {
	return piece.Props{}.With(TitleKey, a.Title).With(AuthorKey, a.Author).With(LanguageKey, a.Language).With(PaperKey, a.Paper)
}

// A Paper is a size of page, upright.
type Paper struct {
	Name          string
	Width, Height float64 // in points
}

// Papers lists the sizes. The first is the default.
func Papers() []Paper {
	return []Paper{{"A4", 595.3, 841.9}, {"Letter", 612, 792}, {"Legal", 612, 1008}, {"A5", 419.55, 595.3}, {"A3", 841.9, 1190.55}}
}

// PaperSize returns the document's.
func (a About) PaperSize() Paper {
	for _, p := range Papers() {
		if p.Name == a.Paper {
			return p
		}
	}
	return Papers()[0]
}

// These say how a text is saved. As properties they are journalled, undone and shared with it.
const (
	EncodingKey = collab.DocumentPrefix + "encoding" // of its file, unless that is plain UTF-8
	SourceKey   = collab.DocumentPrefix + "source"   // On if it is a damaged .quire file's own bytes, markup and all
)
