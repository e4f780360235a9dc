package fromdocx

import (
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A field is one that is open. It has an instruction, and then the result that Word last showed.
type field struct {
	instruction []byte
	inResult    bool
	link        string
	isContents  bool
	isMark      bool // a further mark of a footnote stands for its result
}

func (r *reader) fieldPart(n *node, c context) {
	fields := r.story.fields
	last := len(fields) - 1
	switch kind := n.attr("fldCharType"); {
	case last >= MaxNesting:
		r.file.fail(pastLimit(MaxNesting, "levels of nesting"))
	case n.name == "fldSimple":
		r.story.fields = append(fields, field{instruction: []byte(n.attr("instr"))})
		r.startResult(c)
		r.inlines(n, c)
		r.story.fields = r.story.fields[:min(len(fields), len(r.story.fields))]
	case kind == "begin":
		r.formControl(n.child("ffData"), c)
		r.story.fields = append(fields, field{})
	case last < 0:
	case kind == "separate":
		r.startResult(c)
	case kind == "end":
		r.startResult(c)
		r.story.fields = fields[:last]
	default:
		fields[last].instruction = append(fields[last].instruction, n.text...)
	}
}

// formControl writes what an old kind of check box or list shows, since its field has no result.
func (r *reader) formControl(data *node, c context) {
	if box := data.child("checkBox"); box != nil {
		r.line.hasControl = true
		r.write(boxOf(box.child("checked").isOn() || box.child("checked") == nil && box.child("default").isOn()), c)
	}
	entries := data.child("ddList").all("listEntry")
	if chosen := number(data.child("ddList").val("result"), 0); 0 <= chosen && chosen < len(entries) {
		r.write(entries[chosen].attr("val"), c)
	}
}

// startResult acts on the instruction of the innermost field, once.
func (r *reader) startResult(c context) {
	f := &r.story.fields[len(r.story.fields)-1]
	if f.inResult {
		return
	}
	f.inResult = true
	words := append(splitInstruction(string(f.instruction)), "", "")
	switch name := strings.ToUpper(words[0]); {
	case r.isInContents():
	case name == "HYPERLINK":
		target, anchor := words[1], ""
		if at := slices.Index(words, `\l`); at >= 0 {
			anchor = words[at+1]
		}
		if strings.HasPrefix(target, `\`) && len(target) == 2 {
			target = ""
		}
		f.link = address(target, anchor)
	case name == "TOC" && !slices.Contains(words, `\c`) && !slices.Contains(words, `\a`): // those list captions
		c.formats, c.link = piece.Props{}, ""
		r.emit(blocks.Object(schema.Field, schema.Contents, piece.Props{}), c)
		f.isContents, r.line.inContents = true, true
	case name == "NOTEREF" && slices.Contains(words, `\f`) && r.notes.byName[words[1]] != nil: // the switch draws it as a mark
		r.emit(blocks.Object(schema.NoteMark, r.notes.byName[words[1]].id, piece.Props{}), c)
		f.isMark = true
	case name == "FORMCHECKBOX" || name == "":
	default:
		if name == "REF" && slices.Contains(words, `\h`) {
			f.link = address("", words[1])
		}
		r.lost.Add("fields such as dates and cross-references (the text that they showed is kept)")
	}
}

func splitInstruction(instruction string) (words []string) {
	for i, piece := range strings.Split(instruction, `"`) {
		if i%2 == 1 {
			words = append(words, strings.ReplaceAll(piece, `\\`, `\`))
		} else {
			words = append(words, strings.Fields(piece)...)
		}
	}
	return words
}

// fieldState reports whether text here is to be kept, and what the fields around it link to.
func (r *reader) fieldState() (shown bool, link string) {
	for i, f := range r.story.fields {
		// The result of a field inside an instruction is a part of that instruction.
		if !r.showsResults && (f.isContents || f.isMark || !f.inResult && i < len(r.story.fields)-1) {
			return false, ""
		} else if f.link != "" {
			link = f.link
		}
	}
	return true, link
}

func (r *reader) isInContents() bool {
	return slices.ContainsFunc(r.story.fields, func(f field) bool { return f.isContents })
}

func (r *reader) endContents() {
	if r.isInContents() {
		r.story.fields = nil
	}
}
