package folder

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"quire/internal/app/bounded"
	"quire/internal/storage/textfile"
	"quire/internal/text/charset"
	"quire/internal/text/search"
	"quire/piece"
)

const (
	longestExcerpt  = 200
	largestScreened = 4 << 20
	binarySample    = 8000    // as git has it
	furthestColumn  = 4 << 20 // in bytes. A hit past it opens at the start of its line.
)

var errBinary = errors.New("it is binary")

// Search returns the lines that match, in the text files below root, and what it did
// not search. Its error is that of Files.
func Search(ctx context.Context, root string, pattern *search.Pattern) (hits []search.Hit, skipped search.Skipped, leftOut error) {
	files, leftOut := searchAll(ctx, root, pattern)
	skipped.Rest = len(files) == maxFiles
	for _, file := range files {
		hits = append(hits, file.hits...)
		switch err := file.err; {
		case len(hits) > maxHits:
			skipped.Rest = true
			return hits[:maxHits], skipped, leftOut
		case errors.Is(err, errBinary):
			skipped.Binary++
		case err != nil:
			skipped.Unreadable++
		}
	}
	return hits, skipped, leftOut
}

type searched struct {
	name string
	hits []search.Hit
	err  error
}

// searchAll searches on every core, while the files are still being listed. They are taken in order, so all that come before the limit are done.
func searchAll(ctx context.Context, root string, pattern *search.Pattern) (all []*searched, leftOut error) {
	queue, mayHold := make(chan *searched, 1024), pattern.Screen()
	var found atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			buf := make([]byte, largestScreened)
			for {
				wanted := found.Load() <= maxHits // asked first, or a later file's hits could leave out an earlier file
				file, more := <-queue
				if !more {
					return
				}
				if wanted && ctx.Err() == nil {
					file.screen(ctx, filepath.Join(root, file.name), pattern, mayHold, buf)
					found.Add(int64(len(file.hits)))
				}
			}
		})
	}
	leftOut = walk(ctx, root, func(name string) {
		all = append(all, &searched{name: name})
		queue <- all[len(all)-1]
	})
	close(queue)
	workers.Wait()
	return all, leftOut
}

func (s *searched) screen(ctx context.Context, path string, pattern *search.Pattern, mayHold func([]byte) bool, buf []byte) {
	switch data, plain := readPlain(path, buf); {
	case bytes.Contains(data[:min(len(data), binarySample)], make([]byte, 8)): // in no encoding is that text
		s.err = errBinary
	case !plain || mayHold(data):
		s.search(ctx, path, pattern)
	}
}

// readPlain reads a file into a buffer, and reports whether that is all of it, and needs no decoding.
// Most files have no match, and so cost no memory.
func readPlain(path string, buf []byte) (data []byte, plain bool) {
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0) // it may have become a pipe since it was listed
	if err != nil {
		return nil, false
	}
	defer file.Close()
	n, err := file.ReadAt(buf, 0)
	return buf[:n], errors.Is(err, io.EOF) && bytes.IndexByte(buf[:min(n, binarySample)], 0) < 0 && utf8.Valid(buf[:n])
}

func (s *searched) search(ctx context.Context, path string, pattern *search.Pattern) {
	s.err = withText(path, func(text piece.Text) error {
		lines, last := lineCounter{text: text}, -1
		return pattern.Each(ctx, text, func(m search.Match) bool {
			lines.advance(m.From)
			if lines.line != last {
				s.hits, last = append(s.hits, lines.hit(s.name)), lines.line
			}
			return len(s.hits) <= maxHits
		})
	})
}

// withText reads a file as the editor would: in its own encoding, or if it is huge, on demand.
func withText(path string, use func(piece.Text) error) error {
	var text piece.Text
	raw, err := bounded.ReadFile(path, textfile.MaxWhole)
	if _, huge := errors.AsType[bounded.TooLargeError](err); huge {
		file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0) // it may have become a pipe since
		if err != nil {
			return err
		}
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return err
		}
		text = piece.NewSource(file, int(info.Size())).Text()
	} else if err != nil {
		return err
	} else {
		decoded, _ := charset.Decode(raw)
		text = piece.FromString(decoded)
	}
	if start, _ := text.Bytes(0, min(text.Len(), binarySample)); bytes.IndexByte(start, 0) >= 0 { // the search reports a failure
		return errBinary
	}
	return use(text)
}

// A lineCounter goes forward through a text, which need have no index of its lines.
type lineCounter struct {
	text             piece.Text
	pos, line, start int
}

func (c *lineCounter) read(from, to int) []byte {
	b, _ := c.text.Bytes(from, min(to, c.text.Len())) // the search has just read it
	return b
}

func (c *lineCounter) advance(to int) {
	for c.pos < to {
		end := min(to, c.pos+1<<20)
		passed := c.read(c.pos, end)
		if i := bytes.LastIndexByte(passed, '\n'); i >= 0 {
			c.line, c.start = c.line+bytes.Count(passed, []byte{'\n'}), c.pos+i+1
		}
		c.pos = end
	}
}

// hit describes the place that the counter has reached.
func (c *lineCounter) hit(path string) search.Hit {
	from := max(c.start, c.pos-longestExcerpt/2)
	excerpt, _, _ := bytes.Cut(c.read(from, from+longestExcerpt), []byte{'\n'})
	hit := search.Hit{Path: path, Line: c.line + 1, Column: 1, Text: strings.ToValidUTF8(string(bytes.TrimSpace(excerpt)), "")}
	if c.pos-c.start <= furthestColumn {
		hit.Column += uniseg.GraphemeClusterCount(string(c.read(c.start, c.pos)))
	}
	return hit
}
