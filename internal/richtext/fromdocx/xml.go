package fromdocx

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// tree returns the root element of a part, or nil if the part is missing or cannot be read.
func (a *archive) tree(name string) *node { return a.parse(name, nil) }

// streamBody visits each child of the document's body, and then forgets it.
func (a *archive) streamBody(name string, visit func(*node)) {
	if root := a.parse(name, visit); root == nil {
		a.damaged(name, io.ErrUnexpectedEOF)
	} else if root.name != "document" {
		a.fail(ErrNotWord)
	}
}

func newDecoder(content io.Reader) *xml.Decoder {
	buffered := bufio.NewReader(content)
	content = buffered
	if mark, _ := buffered.Peek(2); string(mark) == "\xff\xfe" || string(mark) == "\xfe\xff" {
		content = transform.NewReader(buffered, unicode.BOMOverride(transform.Nop))
	}
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = func(label string, in io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(label), "utf") {
			return in, nil // it is UTF-8 by now
		}
		return charset.NewReaderLabel(label, in)
	}
	return decoder
}

func (a *archive) parse(name string, visit func(*node)) *node {
	content := a.open(name)
	if content == nil {
		return nil
	}
	defer content.Close()
	// The decoder holds a whole tag before it returns, in many times its bytes, so each is limited as it is read.
	allowed := &io.LimitedReader{R: content, N: MaxToken}
	decoder, open, before := newDecoder(allowed), []*node{{}}, 0
	for a.err == nil {
		allowed.N = MaxToken
		token, err := decoder.RawToken()
		if allowed.N == 0 {
			a.fail(pastLimit(MaxToken>>20, "MiB in one tag or run of text"))
		} else if errors.Is(err, io.EOF) && len(open) == 1 {
			return open[0].first()
		} else if err != nil {
			a.damaged(name, err)
		}
		last := len(open) - 1
		switch t := token.(type) {
		case xml.StartElement:
			if last == 2 {
				before = a.elements
			}
			open = append(open, &node{name: t.Name.Local, attrs: t.Attr[:min(len(t.Attr), maxProperties)]})
			a.count(len(open)-1, len(t.Attr))
		case xml.CharData:
			if len(open[last].children) == 0 {
				open[last].text = append(open[last].text, t...)
			}
		case xml.EndElement:
			if last == 0 || open[last].name != t.Name.Local {
				a.damaged(name, errors.New("its tags do not match"))
				break
			}
			parent := open[last-1]
			parent.adopt(open[last])
			open = open[:last]
			if visit != nil && last == 3 && parent.name == "body" {
				for _, n := range parent.children {
					visit(n)
				}
				parent.children, a.elements = parent.children[:0], before
			}
		}
	}
	return nil
}

func (a *archive) count(depth, attributes int) {
	a.elements += 1 + attributes/4 // four take the memory of an element
	if depth > MaxNesting {
		a.fail(pastLimit(MaxNesting, "levels of nesting"))
	} else if a.elements > MaxElements {
		a.fail(pastLimit(MaxElements, "elements in one table or part"))
	}
}

// maxProperties is far more attributes or properties than an element can use. Further ones are passed over,
// since they are searched again for each run or paragraph that they apply to.
const maxProperties = 256

func (n *node) adopt(child *node) {
	n.children = append(n.children, resolve(child)...)
	if len(n.children) > maxProperties && (n.isProperties() || n.name == "style") {
		n.children = n.children[:maxProperties]
	}
}

// resolve returns the elements that stand for one. Of content that is given in several forms, it takes one.
func resolve(n *node) []*node {
	if n.name != "AlternateContent" {
		return []*node{n}
	}
	choice, fallback := n.child("Choice"), n.child("Fallback")
	understood := slices.Contains([]string{"wps", "wpg", "wpc", "w14", "wp14", "a14"}, choice.attr("Requires"))
	if choice != nil && (understood || fallback == nil) {
		return choice.children
	} else if fallback != nil {
		return fallback.children
	}
	return nil
}
