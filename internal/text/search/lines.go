package search

import (
	"bytes"
	"context"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync"

	"quire/piece"
)

const (
	longestLine = 8 << 20 // the rest of a line is not searched
	longestRow  = 500     // bytes of a line that a Row has
)

// A Sieve asks for the lines that start in [From, To) and hold a match.
type Sieve struct {
	Text     piece.Text
	From, To int
	Keep     int  // how many of them are wanted
	Last     bool // those at the end, and not those at the start
	Count    bool // go on to count the others
}

// A Row is a line that holds a match.
type Row struct {
	Pos   int
	Line  int    `json:",omitempty"` // from 1; 0 while the lines are not counted
	Words string `scrub:"words"`
}

// Sifted answers a Sieve.
type Sifted struct {
	Rows  []Row `json:",omitempty"`
	Count int   `json:",omitempty"`
	// Resume is where to go on from once the text has grown: its end, or the start of
	// an unfinished last line. Unfinished says that this line is in the count.
	Resume     int  `json:",omitempty"`
	Unfinished bool `json:",omitempty"`
}

// A batch is the lines that start in one chunk.
type batch struct {
	from, to int
	buf      []byte
	starts   []int // of those that match
	resume   int
	err      error
}

// Lines sifts a text, in memory that depends neither on its size nor on the number of matches.
func (p *Pattern) Lines(ctx context.Context, s Sieve) (Sifted, error) {
	result, kept := Sifted{Resume: s.Text.Len()}, []int(nil)
	clues, batches := p.clues(), make([]batch, min(runtime.GOMAXPROCS(0), 8))
	for done := 0; done < s.To-s.From && (s.Count || len(kept) < s.Keep); {
		var running sync.WaitGroup
		n := 0
		for ; n < len(batches) && done < s.To-s.From; n, done = n+1, done+chunkSize {
			b := &batches[n]
			b.from, b.to = s.From+done, min(s.To, s.From+done+chunkSize)
			if s.Last {
				b.from, b.to = max(s.From, s.To-done-chunkSize), s.To-done
			}
			running.Go(func() { b.sift(p, clues, s.Text) })
		}
		running.Wait()
		for _, b := range batches[:n] {
			if err := errors.Join(ctx.Err(), b.err); err != nil {
				return Sifted{}, err
			}
			result.Count, result.Resume = result.Count+len(b.starts), min(result.Resume, b.resume)
			result.Unfinished = result.Unfinished || len(b.starts) > 0 && b.starts[len(b.starts)-1] == b.resume
			if room := min(s.Keep-len(kept), len(b.starts)); s.Last {
				kept = append(kept, b.starts[len(b.starts)-room:]...)
			} else {
				kept = append(kept, b.starts[:room]...)
			}
		}
	}
	slices.Sort(kept)
	for _, pos := range kept {
		result.Rows = append(result.Rows, rowAt(s.Text, pos))
	}
	return result, nil
}

func rowAt(text piece.Text, pos int) Row {
	data, _ := text.Bytes(pos, min(pos+longestRow, text.Len())) // it has only just been read
	data, _, _ = bytes.Cut(data, []byte("\n"))
	row := Row{Pos: pos, Words: strings.ToValidUTF8(strings.TrimSuffix(string(data), "\r"), "\uFFFD")}
	if line, counted := text.LineAt(pos); counted {
		row.Line = line + 1
	}
	return row
}

// read returns the batch's lines, and where the first starts.
func (b *batch) read(text piece.Text) (data []byte, start int) {
	start = max(0, b.from-1)
	for ahead := lookBehind; ; ahead = min(16*ahead, longestLine) {
		size := min(text.Len(), b.to+ahead) - start
		b.buf = slices.Grow(b.buf[:0], size)[:size]
		if _, err := text.ReadAt(b.buf, int64(start)); err != nil && !errors.Is(err, io.EOF) {
			b.err = err
			return nil, start
		}
		first, last := 0, b.to-1-start
		if b.from > 0 {
			first = bytes.IndexByte(b.buf[:last], '\n') + 1
			if first == 0 {
				return nil, start
			}
		}
		if end := bytes.IndexByte(b.buf[last:], '\n'); end >= 0 {
			return b.buf[first : last+end+1], start + first
		}
		if start+size == text.Len() || ahead == longestLine {
			return b.buf[first:], start + first
		}
	}
}

func (b *batch) sift(p *Pattern, clues []*literal, text piece.Text) {
	b.starts, b.resume = b.starts[:0], text.Len()
	data, start := b.read(text)
	if len(data) == 0 {
		return
	}
	if start+len(data) == text.Len() {
		b.resume = start + bytes.LastIndexByte(data, '\n') + 1
	}
	b.starts = candidates(b.starts, data, clues)
	if p.re != nil || p.word {
		b.starts = slices.DeleteFunc(b.starts, func(at int) bool { return !p.inLine(data[at:lineEnd(data, at)]) })
	}
	for i := range b.starts {
		b.starts[i] += start
	}
}

func (p *Pattern) inLine(line []byte) (found bool) {
	line = bytes.TrimSuffix(line, []byte("\r"))
	if !p.word && isASCII(line) {
		return p.re.Match(line)
	}
	p.each(line, 0, len(line)+1, false, func([]int) { found = true })
	return found
}

func lineEnd(data []byte, at int) int {
	if n := bytes.IndexByte(data[at:], '\n'); n >= 0 {
		return at + n
	}
	return len(data)
}

// candidates adds the starts of the lines that hold a clue, or with no clues, of all lines.
func candidates(starts []int, data []byte, clues []*literal) []int {
	for at := 0; clues == nil && at < len(data); at = lineEnd(data, at) + 1 {
		starts = append(starts, at)
	}
	for _, clue := range clues {
		end := -1
		clue.each(data, 0, len(data), func(match []int) bool {
			if at := match[0]; at > end {
				starts, end = append(starts, bytes.LastIndexByte(data[:at], '\n')+1), lineEnd(data, at)
			}
			return true
		})
	}
	if len(clues) > 1 {
		slices.Sort(starts)
	}
	return slices.Compact(starts)
}
