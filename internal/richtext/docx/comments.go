package docx

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/piece"
)

// A thread is the comments that one remark gives: its own words, if it has any, and its replies.
// So the talk about a tracked change is a comment on the changed words.
type thread struct {
	messages []blocks.Message
	firstID  int
	left     int // how many spans and paragraph marks of its range are still to come
	started  bool
}

// comments follows the ranges. Each runs from the first place that has its remark to the last in the same
// story, which is the body or one footnote.
type comments struct {
	threads []thread // by remark
	count   int      // of all their messages
	adrift  []int    // the remarks that have words and no place; they go at the start
}

func commentsOf(page *blocks.Page) (c comments) {
	if len(page.Remarks) == 0 {
		return c
	}
	c.threads = make([]thread, len(page.Remarks))
	placed, isComment := make([]bool, len(c.threads)), make([]bool, len(c.threads))
	for b := range paper.AllParagraphs(page) {
		eachProps(b, func(props piece.Props) {
			for _, n := range c.remarksOn(props) {
				placed[n] = true
			}
			for _, n := range blocks.RemarksIn(props, blocks.Commented, len(c.threads)) {
				isComment[n] = true
			}
		})
	}
	for n, remark := range page.Remarks {
		messages := remark.Replies
		if remark.Text != "" || isComment[n] && len(messages) == 0 {
			messages = append([]blocks.Message{remark.Message}, messages...)
		}
		c.threads[n] = thread{messages: messages, firstID: firstCommentID(page) + c.count}
		c.count += len(messages)
		if !placed[n] && len(messages) > 0 {
			c.adrift = append(c.adrift, n)
		}
	}
	return c
}

// firstCommentID is past those of the footnotes, since LibreOffice 7.4 mixes up the notes if a comment has the id of one.
func firstCommentID(page *blocks.Page) int { return len(page.Notes) + 1 }

func eachProps(b *blocks.Block, visit func(piece.Props)) {
	for _, s := range b.Spans {
		visit(s.Props)
	}
	visit(b.End)
}

func (c *comments) remarksOn(props piece.Props) (remarks []int) {
	for key := range props.All() {
		if blocks.IsReviewKey(key) {
			remarks = append(remarks, blocks.RemarksIn(props, key, len(c.threads))...)
		}
	}
	slices.Sort(remarks)
	return slices.Compact(remarks)
}

func (c *comments) startStory(story []blocks.Block) {
	if c.count == 0 {
		return
	}
	for b := range paper.Paragraphs(story) {
		eachProps(b, func(props piece.Props) {
			for _, n := range c.remarksOn(props) {
				if !c.threads[n].started {
					c.threads[n].left++
				}
			}
		})
	}
}

// commented writes a span or a paragraph's mark, between the ranges that start and end with it.
func (w *writer) commented(props piece.Props, content func()) {
	if w.comments.count == 0 {
		content()
		return
	}
	remarks := w.comments.remarksOn(props)
	for _, n := range remarks {
		if !w.comments.threads[n].started {
			w.startComment(n)
		}
	}
	content()
	for _, n := range remarks {
		w.comments.threads[n].left--
		if w.comments.threads[n].left == 0 {
			w.endComment(n)
		}
	}
}

// startComment gives each reply a range too, since Word drops one that has none.
func (w *writer) startComment(remark int) {
	t := &w.comments.threads[remark]
	t.started = true
	for i := range t.messages {
		// LibreOffice looks for a footnote's comments from the footnotes' part, and refuses the file if it finds none.
		w.relate(relation{kind: relationTypes + "/comments", target: "comments.xml"})
		w.put(`<w:commentRangeStart w:id="`, strconv.Itoa(t.firstID+i), `"/>`)
	}
}

func (w *writer) endComment(remark int) {
	t := &w.comments.threads[remark]
	for i := range t.messages {
		fmt.Fprintf(w.out, `<w:commentRangeEnd w:id="%d"/><w:r><w:commentReference w:id="%[1]d"/></w:r>`, t.firstID+i)
	}
}

const compatibility = `xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"`

// paragraphID returns the id of a comment's last paragraph, by which Word knows the comment in a thread. It may not be 0.
func paragraphID(comment int) string { return fmt.Sprintf("%08X", comment+1) }

func (w *writer) commentsPart() {
	w.put(`<w:comments `, namespaces, ` `, compatibility, ` xmlns:w14="http://schemas.microsoft.com/office/word/2010/wordml" mc:Ignorable="w14">`)
	for _, t := range w.comments.threads {
		for i, m := range t.messages {
			w.comment(t.firstID+i, m)
		}
	}
	w.put(`</w:comments>`)
}

func (w *writer) comment(id int, m blocks.Message) {
	w.put(`<w:comment`, w.signature(id, m), `>`)
	lines := strings.Split(strings.ReplaceAll(m.Text, "\r\n", "\n"), "\n")
	for i, line := range lines {
		w.put(`<w:p`)
		if i == len(lines)-1 {
			w.put(` w14:paraId="`, paragraphID(id), `"`)
		}
		w.put(`><w:pPr>`)
		rightToLeft := blocks.IsRightToLeft(line)
		w.layout(layout{style: "CommentText", indent: -1, rightToLeft: rightToLeft})
		w.put(`</w:pPr>`)
		if i == 0 {
			w.put(`<w:r><w:annotationRef/></w:r>`)
		}
		for _, run := range w.runsOf(line, rightToLeft) {
			w.words(piece.Props{}, run)
		}
		w.put(`</w:p>`)
	}
	w.put(`</w:comment>`)
}

func (w *writer) threadsPart() {
	w.put(`<w15:commentsEx `, compatibility, ` xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml" mc:Ignorable="w15">`)
	for n, t := range w.comments.threads {
		done := "0"
		if w.page.Remarks[n].Resolved {
			done = "1"
		}
		for i := range t.messages {
			w.put(`<w15:commentEx w15:paraId="`, paragraphID(t.firstID+i), `"`)
			if i > 0 {
				w.put(` w15:paraIdParent="`, paragraphID(t.firstID), `"`)
			}
			w.put(` w15:done="`, done, `"/>`)
		}
	}
	w.put(`</w15:commentsEx>`)
}
