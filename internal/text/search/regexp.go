package search

import (
	"bytes"
	"regexp/syntax"
	"sort"
	"unicode/utf8"
)

func (p *Pattern) eachRegexp(data []byte, from int, exact bool, accept func([]int) bool) {
	var program *syntax.Prog
	if !isASCII(data) {
		if p.beyondASCII != nil && (p.aboutWords || bytes.Contains(data, []byte("ß")) || bytes.Contains(data, []byte("ẞ"))) {
			program = p.beyondASCII()
		}
		if !p.seesMarks {
			w := composed(data)
			data, from, accept = w.text, w.toText(from), w.back(accept)
		}
	}
	start := bytes.LastIndexByte(data[:from], '\n') + 1 // so that ^ and \b see what they should
	exact = (exact || p.seesStart) && from > 0
	if exact {
		_, size := utf8.DecodeLastRune(data[:from])
		start = from - size
	}
	seen, dropped := data[start:], []int(nil)
	if !p.seesCR {
		seen, dropped = withoutCR(seen)
	}
	report := func(groups []int) {
		for i, at := range groups {
			if at >= 0 {
				groups[i] = start + at + sort.SearchInts(dropped, at)
			}
		}
		accept(groups)
	}
	switch {
	case program != nil:
		first := 0
		if exact {
			_, first = utf8.DecodeRune(seen)
		}
		newMachine(program, p.re.NumSubexp(), p.longest, seen).each(first, report)
	case exact:
		p.eachAfterFirst(seen, report)
	default:
		for _, groups := range p.re.FindAllSubmatchIndex(seen, -1) {
			report(groups)
		}
	}
}

// eachAfterFirst searches from data's second character. Package regexp cannot
// start inside a text, so the character before is matched and left out.
func (p *Pattern) eachAfterFirst(data []byte, report func([]int)) {
	for at := 0; at < len(data); {
		groups := p.after.FindSubmatchIndex(data[at:])
		if groups == nil {
			return
		}
		groups = groups[2:]
		for i := range groups {
			if groups[i] >= 0 {
				groups[i] += at
			}
		}
		at = groups[1]
		if groups[0] < at {
			_, size := utf8.DecodeLastRune(data[:at])
			at -= size
		}
		report(groups)
	}
}

// withoutCR turns each CRLF into LF, and says where those LFs now are.
func withoutCR(data []byte) (plain []byte, ends []int) {
	for {
		i := bytes.Index(data, []byte("\r\n"))
		switch {
		case i < 0 && ends == nil:
			return data, nil
		case i < 0:
			return append(plain, data...), ends
		case ends == nil:
			plain = make([]byte, 0, len(data))
		}
		plain, data = append(plain, data[:i]...), data[i+1:]
		ends = append(ends, len(plain))
	}
}
