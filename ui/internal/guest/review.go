package guest

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"quire/collab/peer"
	"quire/internal/review/threads"
	"quire/internal/richtext/formatdiff"
	"quire/internal/richtext/schema"
)

func reviewAction(name string) action {
	switch name {
	case "comment":
		return comment
	case "reply", "reword", "withdraw", "resolve", "reopen", "accept", "settle":
		return decide
	case "threads":
		return func(d *document, _ Request, u *Update) error {
			u.Threads = new(d.describe(d.review.Threads()))
			return nil
		}
	case "news":
		return news
	case "seen":
		return func(d *document, _ Request, _ *Update) error {
			d.peer.MarkSeen()
			return nil
		}
	case "picture", "file", "bytes":
		return contents
	}
	return nil
}

func comment(d *document, r Request, u *Update) (err error) {
	at := d.inText(d.main)
	if at.Empty() {
		return errors.New("select the words that the comment is about; they cannot all be suggested ones")
	}
	u.Value, err = d.review.Comment(at.From(), at.To(), r.Value)
	return err
}

func decide(d *document, r Request, _ *Update) (err error) {
	id := strings.Join(r.IDs, "")
	d.run = noRun // or the next key would join its undo step
	switch r.Do {
	case "reply":
		return d.review.Reply(id, r.Value)
	case "reword":
		return d.review.Reword(id, r.Value)
	case "withdraw":
		return d.review.Withdraw(id)
	case "resolve":
		return d.review.Resolve(r.IDs...)
	case "reopen":
		return d.review.Reopen(id)
	case "settle":
		return d.review.Settle(id, peer.Choice(slices.Index([]string{"first", "second", "both"}, r.Value)))
	}
	_, err = d.review.Accept(r.IDs...)
	return err
}

// contents returns a picture, the text as a .quire file, or its bytes. It returns no bytes if they need the converter.
func contents(d *document, r Request, u *Update) error {
	switch text := d.peer.Text(); {
	case r.Do == "picture":
		u.Data = d.review.Picture(r.Value)
	case r.Do == "file" || d.rich:
		u.Data = d.review.File()
	case text.PropsAt(text.Len()).Get(schema.EncodingKey) == "":
		u.Data = []byte(text.String())
	}
	return nil
}

func news(d *document, _ Request, u *Update) error {
	for _, c := range d.peer.Unseen() {
		at := Range{d.unitOfText(c.From), d.unitOfText(min(c.To, d.peer.Text().Len()))}
		u.News = append(u.News, Change{at, authorOf(c.AuthorID, c.Author), c.Time.Unix(), c.Added, c.Summary})
	}
	return nil
}

func (d *document) describe(all []peer.Thread) []Thread {
	out := make([]Thread, len(all))
	for i, t := range all {
		out[i] = Thread{
			Remark: remarkOf(t.Remark), Kind: string(t.Kind), Status: string(t.Status), Quote: t.Quote, Trouble: t.Trouble, Replacement: t.Replacement,
			Words: d.unitsOf(t.Shown.From, t.Shown.To), Added: d.unitsOf(t.Added.From, t.Added.To),
		}
		shown := d.mirror.Text()
		out[i].Cells = threads.NewCells(shown.Slice(t.Added.From, t.Added.To), shown, t.Added.From, t.Added.To)
		var formats []string
		for _, key := range slices.Sorted(maps.Keys(t.Formats)) {
			formats = append(formats, formatdiff.Setting(key, t.Formats[key]))
		}
		out[i].Formats = strings.Join(formats, ", ")
		for _, reply := range t.Replies {
			out[i].Replies = append(out[i].Replies, remarkOf(reply))
		}
		for _, side := range t.Sides {
			out[i].Sides = append(out[i].Sides, Side(side))
		}
	}
	return out
}

func remarkOf(r peer.Remark) Remark {
	return Remark{r.ID, authorOf(r.AuthorID, r.Author), r.Time.Unix(), r.Text, r.Mine, r.Unseen}
}
