package convert

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"quire/internal/app/bounded"
	"quire/internal/document/form"
	"quire/internal/review/exchange"
	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/fromdocx"
	"quire/internal/richtext/fromhtml"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/text/charset"
	"quire/piece"
)

// largestWord is the size of the largest Word file that is read.
const largestWord = 256 << 20

// content is what has been read.
type content struct {
	blocks.Document                   // with no remarks
	threads         []exchange.Thread // on its text
	lost            blocks.Losses     // in reading
	version         string            // of the text that it is, or that a Word file was exported from
	editor          string            // who last saved a Word file
	flat            bool              // that file does not say which comments are replies
}

// Version returns what an export to Word notes of a text, so that it can be found in a history.
func Version(text piece.Text) string {
	sum := xxhash.New()
	_, _ = text.WriteTo(sum) // a text that cannot be read is not exported
	return fmt.Sprintf("%d-%x", text.Len(), sum.Sum64())
}

// read returns a job's input as blocks.
func read(job Job) (c content, err error) {
	if IsWord(job.From) {
		data, err := readFile(job.From)
		if err != nil {
			return c, err
		}
		c, err = readWord(data)
		c.threads = exchange.Rethread(c.threads, nil, c.flat)
		return c, err
	}
	switch kind := schema.KindOf(job.From); {
	case extension(job.From) == ".html" || extension(job.From) == ".htm":
		c.Document, c.lost, err = fromhtml.Read(pageOf(job.Text))
		if err != nil {
			return c, err
		}
	case kind == schema.Markdown:
		c.Document = markdown.Read([]byte(job.Text.String()))
	case kind == schema.Plain && !isFormatted(job.Text): // its encoding and line endings do not apply to the output
		c.Document = blocks.Of(piece.FromString(strings.ReplaceAll(job.Text.String(), "\r\n", "\n")))
	default:
		c.Document = exchange.MarkUp(job.Text, nil)
		c.Pictures = exchange.Pictures(job.Records)
	}
	c.threads, c.version = exchange.Threads(job.Records), Version(job.Text)
	if len(c.threads) > 0 && schema.KindOf(job.From) != schema.Quire {
		c.threads = exchange.Move(c.threads, job.Text, c.Text())
	}
	return c, nil
}

// pageOf returns the bytes of a page. The editor has guessed its encoding, which stands only if the page names none.
func pageOf(text piece.Text) []byte {
	var saved bytes.Buffer
	all := text.String()
	if err := charset.Encode(&saved, strings.NewReader(all), form.EncodingOf(text)); err == nil && fromhtml.NamesEncoding(saved.Bytes()) {
		return saved.Bytes()
	}
	return []byte("\ufeff" + all)
}

func readWord(data []byte) (content, error) {
	word, err := fromdocx.Read(data)
	c := content{Document: word.Document, lost: word.Lost, version: word.Version, editor: word.Editor, flat: word.Flat}
	if err != nil || len(c.Remarks) == 0 {
		return c, err
	}
	cancelled := func(s blocks.Span) bool {
		return s.Props.Get(blocks.Inserted) != "" && s.Props.Get(blocks.Deleted) != ""
	}
	if slices.ContainsFunc(c.Blocks, func(b blocks.Block) bool { return slices.ContainsFunc(b.Spans, cancelled) }) {
		c.lost.Add("words that one tracked change inserted and another deleted")
	}
	var text piece.Text
	text, c.threads = exchange.Split(c.Document)
	c.Document = blocks.Of(text)
	c.Pictures = word.Document.Pictures
	return c, nil
}

func (c content) markedUp() blocks.Document {
	if len(c.threads) == 0 {
		return c.Document
	}
	d := exchange.MarkUp(c.Text(), c.threads)
	d.Pictures = c.Pictures
	return d
}

// records returns those of some threads on a text, and of the pictures.
func (c content) records(text piece.Text, threads []exchange.Thread) ([]*remark.Record, error) {
	if len(threads) > remark.MaxThreads {
		return nil, fmt.Errorf("it has over %d comments and changes; accept or resolve some first", remark.MaxThreads)
	}
	r := exchange.Recorder{Text: text, Replica: xxhash.Sum64String(Version(text)+strconv.Itoa(len(threads))) | 1}
	for _, t := range threads {
		r.Add(t)
	}
	r.AddPictures(c.Pictures)
	return r.Records, nil
}

func (c content) asQuire() ([]byte, blocks.Losses, error) {
	text := c.Text()
	records, err := c.records(text, c.threads)
	if err != nil {
		return nil, nil, err
	}
	data, err := encode(text, records)
	return data, nil, err
}

func encode(text piece.Text, records []*remark.Record) ([]byte, error) {
	data := quirefile.EncodeWithThreads(text, remark.EncodeAll(records))
	if len(data) > bounded.MaxText {
		return nil, fmt.Errorf("its .quire file would be over %d MiB; split it into smaller files", bounded.MaxText>>20)
	}
	return data, nil
}

// unheld names the open threads, for an output that has no place for them.
func unheld(threads []exchange.Thread) (lost blocks.Losses) {
	open := slices.DeleteFunc(slices.Clone(threads), func(t exchange.Thread) bool { return t.Resolved })
	comments := slices.DeleteFunc(slices.Clone(open), func(t exchange.Thread) bool { return t.Suggestion })
	if len(comments) > 0 {
		lost.Add(remark.Count(len(comments), "comment"))
	}
	if n := len(open) - len(comments); n > 0 {
		lost.Add(remark.Count(n, "suggestion") + " (it has the text without them)")
	}
	return lost
}

// isFormatted reports whether any byte of a text has a property.
func isFormatted(text piece.Text) bool {
	for run := range text.Runs(0, text.Len()) {
		if run.Props != (piece.Props{}) {
			return true
		}
	}
	return false
}
