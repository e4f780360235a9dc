package schema

import "quire/piece"

// Object is the character that stands for a footnote's mark, a picture or a field. It
// is one only if it has the property of one. The property means nothing on any other
// character, since Quire 1.0 carries it into what is typed next.
const Object = "\uFFFC"

// The properties of objects.
const (
	NoteMark = "note" // the id of a footnote

	Picture      = "picture"       // the hash of its bytes
	Description  = "picture.text"  // for those who cannot see it
	PictureWidth = "picture.width" // in points, if it is not to have its own

	Field     = "field" // what an export works out
	PageBreak = "page-break"
	Contents  = "contents"
)

// IsObjectKey reports whether a key belongs to objects.
func IsObjectKey(key string) bool {
	return key == NoteMark || key == Picture || key == Description || key == PictureWidth || key == Field
}

// WithoutObject returns properties without those of an object.
func WithoutObject(props piece.Props) piece.Props {
	return Only(props, func(key string) bool { return !IsObjectKey(key) })
}

// HasObject reports whether properties would make an object of [Object].
func HasObject(props piece.Props) bool {
	for key := range props.All() {
		if key == NoteMark || key == Picture || key == Field {
			return true
		}
	}
	return false
}
