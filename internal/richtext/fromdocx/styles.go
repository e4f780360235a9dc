package fromdocx

import (
	"cmp"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const (
	maxBases       = 20   // of one style; this also ends a circle of them
	maxNamedStyles = 1000 // further ones are read as body text
)

type styles struct {
	byID      map[string]*node
	resolved  map[string]*style
	defaultID string
	defaults  *node // the properties of a run that has none
	own       bool  // Quire wrote the file, so its styles say all about their looks
	meansLeft bool  // "left" was chosen, where other programs spell it out as the default
	sheet     schema.Sheet
	defined   map[string]bool
	lost      *blocks.Losses

	tableHeaders map[string]bool // the styles of table that mark out a first row
}

// A style is one of Word's, with what it inherits.
type style struct {
	id       string
	name     string      // Quire's; "" for the body
	wordName string      // in lower case
	looks    piece.Props // of characters, and the alignment
	indent   float64     // in points
	list     string      // the id of its numbering
	level    string
}

func readStyles(root *node, lost *blocks.Losses) *styles {
	s := &styles{lost: lost, byID: map[string]*node{}, resolved: map[string]*style{}, defined: map[string]bool{}, tableHeaders: map[string]bool{}}
	s.defaults = root.child("docDefaults").child("rPrDefault").child("rPr")
	all := root.all("style")
	for _, n := range all {
		s.byID[n.attr("styleId")] = n
		if n.attr("type") == "paragraph" && isTrue(n.attr("default")) {
			s.defaultID = n.attr("styleId")
		}
		for _, special := range n.all("tblStylePr") {
			if special.attr("type") == "firstRow" {
				s.tableHeaders[n.attr("styleId")] = true
			}
		}
	}
	code := s.byID["SourceCode"]
	s.own = code != nil && code.child("basedOn") == nil && s.byID["VerbatimChar"] != nil
	s.meansLeft = s.own && s.find(s.defaultID).looks.Get(schema.Align) == ""
	for _, n := range all {
		if s.own && n.attr("type") == "paragraph" && (isOwnID(n.attr("styleId")) || builtInName(strings.ToLower(n.val("name"))) != "") {
			s.paragraphStyle(n.attr("styleId"))
		}
	}
	s.paragraphStyle("")
	return s
}

func isOwnID(id string) bool { return strings.HasPrefix(id, "Own") && number(id[3:], -1) >= 0 }

// builtInName returns Quire's style for one of Word's, or "". Word stores the names of its own in English.
func builtInName(name string) string {
	name = strings.ReplaceAll(name, " ", "")
	switch name {
	case "title":
		return schema.Title
	case "quote", "intensequote", "blocktext", "quotations", "blockquotation", "blockquote":
		return schema.Quotation
	case "sourcecode", "htmlpreformatted", "preformattedtext", "code", "codeblock":
		return schema.CodeBlock
	}
	if level := number(strings.TrimPrefix(name, "heading"), 0); level > 0 && strings.HasPrefix(name, "heading") {
		return schema.Heading(min(level, 6))
	}
	return ""
}

// isPlain reports whether a style is body text under another name, or says only where its paragraph is.
func isPlain(name string) bool {
	switch strings.TrimRight(strings.ReplaceAll(name, " ", ""), "123456789") {
	case "", "normal", "normal(web)", "standard", "default", "body", "bodytext", "textbody", "firstparagraph", "compact",
		"list", "listparagraph", "listbullet", "listnumber", "listcontinue", "footnotetext", "endnotetext", "footnote", "endnote",
		"header", "footer", "tablecontents", "tabletext", "tableend", "framecontents", "toc", "contents", "horizontalline":
		return true
	}
	return false
}

// find returns a style of paragraphs or of characters.
func (s *styles) find(id string) *style {
	if known := s.resolved[id]; known != nil {
		return known
	}
	var bases []*node
	for n := s.byID[id]; n != nil && len(bases) < maxBases; n = s.byID[cmp.Or(n.val("basedOn"), "\x00")] {
		bases = append(bases, n)
	}
	written := cmp.Or(s.byID[id].val("name"), id)
	found, inherited := &style{id: id, wordName: strings.ToLower(written)}, ""
	for i := range bases {
		base := bases[len(bases)-1-i]
		pPr := base.child("pPr")
		found.looks = withAlignment(withRunFormats(found.looks, base.child("rPr")), pPr)
		found.indent = indentOf(pPr, found.indent)
		found.list = cmp.Or(pPr.child("numPr").val("numId"), found.list)
		found.level = cmp.Or(pPr.child("numPr").val("ilvl"), found.level)
		if name := builtInName(strings.ToLower(base.val("name"))); name != "" && name != schema.Title {
			inherited = name
		}
		if level := number(pPr.val("outlineLvl"), -1); 0 <= level && level < 9 {
			inherited = schema.Heading(min(level+1, 6))
		} else if level >= 9 && schema.HeadingLevel(inherited) > 0 {
			inherited = ""
		}
	}
	switch builtIn := cmp.Or(builtInName(found.wordName), inherited); {
	case isOwnID(id):
		found.name = freeName(strings.TrimSuffix(written, " (own)"))
	case id == s.defaultID:
	case builtIn != "":
		found.name = builtIn
	case !isPlain(found.wordName):
		found.name = freeName(written)
	}
	s.resolved[id] = found
	return found
}

// freeName returns a name for a style of the document's own, which has no other meaning.
func freeName(name string) string {
	if schema.IsBuiltIn(name) || name == schema.SourceStyle {
		return name + " (own)"
	}
	return string([]rune(name)[:min(len([]rune(name)), 253)]) // Word's limit
}

// paragraphStyle returns a paragraph's style, and defines it in the sheet on its first use.
func (s *styles) paragraphStyle(id string) *style {
	found := s.find(cmp.Or(id, s.defaultID))
	name := cmp.Or(found.name, schema.Body)
	isBuiltIn := schema.IsBuiltIn(name)
	isAlias := isBuiltIn && found.id != s.defaultID && builtInName(found.wordName) == ""
	if s.defined[name] || isAlias {
		return found
	} else if len(s.defined) >= maxNamedStyles && !isBuiltIn {
		found.name = ""
		return found
	}
	s.defined[name] = true
	usual := schema.Sheet{}.Style(name)
	looks := found.looks.With(schema.Indent, count(s.steps(found.indent)-ownIndent(name)))
	if isBuiltIn && !s.own {
		// Word marks out a heading by its size, which a terminal cannot show. So Quire's looks fill the gaps.
		looks = schema.Over(found.looks, usual)
	}
	looks = foreign.WithoutNeedlessOff(looks, piece.Props{})
	if !s.own {
		looks = foreign.Legible(looks, piece.Props{}, s.lost)
	}
	if looks.Get(schema.Align) == schema.Left && !s.meansLeft {
		looks = looks.With(schema.Align, "")
	}
	if !isBuiltIn || looks != usual {
		s.sheet = s.sheet.With(name, looks)
	}
	return found
}

// ownIndent returns the steps of indent that only draw a style.
func ownIndent(name string) int {
	if name == schema.Quotation {
		return 1
	}
	return 0
}

// steps returns the steps in an indent. Word's step is half an inch, and Quire's a third.
func (s *styles) steps(indent float64) int {
	step := 36.0
	if s.own {
		step = 24
	}
	return int(indent/step + 0.6)
}

// characterLooks returns what a style of characters gives them, since Quire has no such styles.
func (s *styles) characterLooks(id string) piece.Props {
	if id == "" {
		return piece.Props{}
	}
	found := s.find(id)
	switch strings.ReplaceAll(found.wordName, " ", "") {
	case "hyperlink", "followedhyperlink", "internetlink", "placeholdertext":
		return piece.Props{}
	case "verbatimchar", "sourcetext", "htmlcode":
		return piece.Props{}.With(schema.Code, schema.On)
	case "strong":
		return schema.Over(found.looks, piece.Props{}.With(schema.Bold, schema.On))
	case "emphasis":
		return schema.Over(found.looks, piece.Props{}.With(schema.Italic, schema.On))
	}
	return schema.Only(found.looks, schema.IsCharacter)
}
