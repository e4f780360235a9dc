package layout

import (
	"bytes"
	"encoding/binary"
)

// Restart points are found as in content-defined chunking. A hit is an offset
// where the bytes just before it hash to a rare value. A landmark is a hit with
// no other close before it. Restarts are proposed at each landmark, and at each
// grid offset with no landmark in the maxDrought bytes before it.
const (
	longParagraph  = 16 << 10 // no restart is proposed nearer than this to a paragraph's start
	hashBytes      = 8
	hitBits        = 11 // one offset in 2048 is a hit
	minHitGap      = 512
	maxLandmarkGap = 2 * grid
	spaceReach     = 32 // how far a restart moves back to fall between words
)

// narrowToRestarts narrows a long paragraph to the restart points on each side of pos.
func (r *reader) narrowToRestarts(s *segment, pos int) {
	earliest, body := s.start+longParagraph, s.body
	at := max(min(pos, body-1), earliest-1)
	landmark := r.lastLandmark(at-maxLandmarkGap-grid, at)
	proposed := landmark
	if g := at / grid * grid; g-landmark > maxLandmarkGap {
		proposed = g
	}
	if proposed >= earliest {
		s.narrow(r.snapRestart(proposed), pos)
	}
	// Settling moves a point back, so the next proposal may still land before pos.
	for s.last {
		g := (max(at, landmark+maxLandmarkGap)/grid + 1) * grid
		if next, ok := r.nextLandmark(at+1, min(g, body)); ok {
			at, landmark = next, next
		} else {
			at = g
		}
		if at >= min(body, r.size) {
			return
		}
		s.narrow(r.snapRestart(at), pos)
	}
}

// snapRestart moves a proposed restart back to the start of a word, or at least of a grapheme.
func (r *reader) snapRestart(pos int) int {
	b := r.bytes(pos-spaceReach, pos)
	if i := bytes.LastIndexByte(b, ' '); i >= 0 {
		pos -= len(b) - i - 1
	}
	pos, _ = r.graphemeAt(pos)
	return pos
}

// lastLandmark returns the last landmark in [from, to], or -far.
func (r *reader) lastLandmark(from, to int) int {
	const step = 2048
	for ; to >= from; to -= step {
		last := -far
		for p, ok := r.nextLandmark(to-step+1, to); ok; p, ok = r.nextLandmark(p+1, to) {
			last = p
		}
		if last >= 0 {
			return last
		}
	}
	return -far
}

// nextLandmark returns the first landmark in [from, to].
func (r *reader) nextLandmark(from, to int) (int, bool) {
	const mix = 0x9E3779B97F4A7C15 // Knuth's multiplicative hash
	base := max(0, from-minHitGap-hashBytes)
	b := r.bytes(base, to)
	lastHit := -far
	for i := 0; i+hashBytes <= len(b); i++ {
		if binary.LittleEndian.Uint64(b[i:i+hashBytes])*mix>>(64-hitBits) != 1 {
			continue
		}
		p := base + i + hashBytes
		if p >= from && p-lastHit > minHitGap {
			return p, true
		}
		lastHit = p
	}
	return 0, false
}
