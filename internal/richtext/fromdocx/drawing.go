package fromdocx

import (
	"cmp"
	"math"
	"path"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/fromhtml"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/picture"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/stored"
	"quire/piece"
)

const unitsPerPoint = 12700 // of DrawingML

// A textBox is paragraphs that are drawn apart from the one that they are in.
type textBox struct {
	content *node
	context context
}

// A frame is what the elements around a picture say of it.
type frame struct {
	description string
	width       float64 // in points
}

// A loadedPicture is a part that has been tried, so that one which is shown many times is read once.
type loadedPicture struct {
	span  blocks.Span
	width float64 // its own, in points, or 0 if that is unknown
	err   error
}

// drawing reads DrawingML, VML or an embedded object.
func (r *reader) drawing(n *node, c context) {
	if n.name == "object" {
		r.lost.Add("embedded objects (a picture of each is kept, where it can be)")
	}
	if n.child("anchor") != nil {
		r.lost.Add("the places of floating pictures and shapes (they are in the text)")
	}
	if !r.shapes(n, frame{}, c) {
		r.lost.Add("drawn shapes")
		for _, properties := range n.all("docPr") {
			r.writeWords(properties.attr("descr"), c)
		}
	}
}

func (r *reader) writeWords(text string, c context) {
	r.write(strings.Join(strings.Fields(text), " "), c)
}

// shapes reads the pictures and words in an element, and reports whether there were any.
func (r *reader) shapes(parent *node, f frame, c context) (found bool) {
	f = f.within(parent)
	if link := r.story.part.byID[parent.child("docPr").child("hlinkClick").attr("id")]; link.target != "" {
		c.link = link.target
	}
	for _, n := range parent.children {
		switch {
		case n.name == "blip":
			r.picture(cmp.Or(n.attr("embed"), n.attr("link")), f, c)
		case n.name == "imagedata" && cmp.Or(n.attr("id"), n.attr("relid")) != "":
			r.picture(cmp.Or(n.attr("id"), n.attr("relid")), frame{cmp.Or(f.description, n.attr("title")), f.width}, c)
		case n.name == "txbxContent":
			r.lost.Add("text boxes (their words follow the paragraph that held them)")
			r.addBox(n, c)
		case n.name == "chart" || n.name == "relIds":
			r.lost.Add("charts and diagrams (their words are kept)")
			r.addBox(paragraphsOf(r.file.tree(r.story.part.byID[cmp.Or(n.attr("dm"), n.attr("id"))].target).words()), c)
		case n.name == "textpath" && n.attr("string") != "":
			r.lost.Add("WordArt and watermarks (their words are kept)")
			r.writeWords(n.attr("string"), c)
		case isTrue(n.attr("hr")):
			r.line.isRule = true
		default:
			found = r.shapes(n, f, c) || found
			continue
		}
		found = true
	}
	return found
}

// within returns the frame for what is inside an element.
func (f frame) within(n *node) frame {
	own := n.child("nvPicPr").child("cNvPr")
	f.description = cmp.Or(n.child("docPr").attr("descr"), n.child("docPr").attr("title"), n.attr("alt"), f.description, own.attr("descr"))
	width := points(cmp.Or(n.child("extent").attr("cx"), n.child("spPr").child("xfrm").child("ext").attr("cx")), unitsPerPoint)
	if width > 0 && (f.width == 0 || width < f.width) { // a picture may be one of a group
		f.width = width
	}
	for declaration := range strings.SplitSeq(n.attr("style"), ";") {
		if value, found := strings.CutPrefix(strings.TrimSpace(declaration), "width:"); found && f.width == 0 {
			f.width = points(strings.TrimSpace(value), 1/0.75)
		}
	}
	return f
}

func (r *reader) addBox(content *node, c context) {
	r.line.boxes = append(r.line.boxes, textBox{content, context{in: c.in, inserted: c.inserted, deleted: c.deleted}})
}

// paragraphsOf returns an element with a paragraph for each line that has words.
func paragraphsOf(text string) *node {
	parent := &node{}
	for line := range strings.Lines(text) {
		if words := strings.TrimSpace(line); words != "" && len(parent.children) <= MaxParagraphs {
			parent.children = append(parent.children, &node{name: "p", children: []*node{{name: "t", text: []byte(words)}}})
		}
	}
	return parent
}

func (r *reader) picture(id string, f frame, c context) {
	to := r.story.part.byID[id]
	if to.external {
		r.lost.Add("pictures that are linked, and not in the file (their descriptions are kept)")
		r.writeWords(f.description, c)
		return
	}
	loaded := r.load(to.target)
	if loaded.err != nil {
		r.lost.Add(foreign.LostPicture(loaded.err))
		r.writeWords(f.description, c)
		return
	}
	s := loaded.span
	s.Props = s.Props.With(schema.Description, strings.Join(strings.Fields(f.description), " "))
	if f.width >= 1 && math.Abs(f.width-loaded.width) >= 0.5 {
		s.Props = s.Props.With(schema.PictureWidth, strconv.Itoa(int(math.Round(f.width))))
	}
	r.emit(s, c)
}

func (r *reader) load(name string) loadedPicture {
	loaded, known := r.pictures[name]
	if known {
		return loaded
	}
	p, err := picture.Read(r.file.bytes(name, stored.MaxBytes+1))
	if err == nil {
		loaded.width = float64(p.Width) * 0.75
		loaded.span, err = r.out.AddPicture(p.Data, "", piece.Props{})
	}
	loaded.err = err
	r.pictures[name] = loaded
	return loaded
}

// embeddedFile keeps the words of a page or a text that Word would read when it opens the document.
func (r *reader) embeddedFile(n *node, c context) {
	name := r.story.part.byID[n.attr("id")].target
	data := r.file.bytes(name, fromhtml.MaxBytes+1)
	var text string
	switch strings.ToLower(path.Ext(name)) {
	case ".txt":
		text, _, _ = transform.String(unicode.BOMOverride(transform.Nop), string(data)) // it replaces what it cannot read
		text = strings.ToValidUTF8(text, "\ufffd")
	case ".htm", ".html", ".xhtml":
		page, _, err := fromhtml.Read(data)
		if err != nil {
			r.file.damaged(name, err)
			return
		}
		text = strings.ReplaceAll(page.Text().String(), schema.Object, "")
	default:
		r.lost.Add("a file inside the document, with its words (save the document in Word to bring them in)")
		return
	}
	r.lost.Add("the formats of a file inside the document (its words are kept)")
	r.blocks(paragraphsOf(text), c)
}
