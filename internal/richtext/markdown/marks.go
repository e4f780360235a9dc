package markdown

import (
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A mark is a character property that is written around its text, such as bold or
// a link. Only a link has a title.
type mark struct{ key, value, title string }

const markCount = 8

// markKeys lists the properties that are marks. If two cover the same text, the
// earlier one in the list is written outside the later one.
func markKeys() [markCount]string {
	return [...]string{schema.Link, schema.Script, schema.Underline, schema.Highlight, schema.Strike, schema.Italic, schema.Bold, schema.Code}
}

func markOf(props piece.Props, key string) mark {
	if key == schema.Link {
		return mark{key, props.Get(key), props.Get(schema.LinkTitle)}
	}
	return mark{key: key, value: props.Get(key)}
}

// syntaxOf returns a mark's HTML tag and its Markdown delimiter. Either may be "".
func syntaxOf(key string) (tag, delimiter string) {
	switch key {
	case schema.Bold:
		return "strong", "**"
	case schema.Italic:
		return "em", "*"
	case schema.Strike:
		return "del", "~~"
	case schema.Underline:
		return "u", ""
	case schema.Highlight:
		return "mark", ""
	case schema.Code:
		return "code", ""
	}
	return "", ""
}

// tag returns the name of the HTML element that makes a mark.
func (m mark) tag() string {
	switch {
	case m.key == schema.Script && m.value == schema.Super:
		return "sup"
	case m.key == schema.Script:
		return "sub"
	}
	tag, _ := syntaxOf(m.key)
	return tag
}

// markOfTag returns the mark that an element makes, or the zero mark.
func markOfTag(name string) mark {
	switch name {
	case "sup":
		return mark{key: schema.Script, value: schema.Super}
	case "sub":
		return mark{key: schema.Script, value: schema.Sub}
	}
	for _, key := range markKeys() {
		if tag, _ := syntaxOf(key); tag != "" && tag == name {
			return mark{key: key, value: onValue(key)}
		}
	}
	return mark{}
}

// onValue returns the value that a mark gets when it is read from a tag.
func onValue(key string) string {
	if key == schema.Highlight {
		return "yellow"
	}
	return schema.On
}
