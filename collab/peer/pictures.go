package peer

import (
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/richtext/quirefile"
	"quire/piece"
)

// Picture returns the bytes of one that a formatted text names by their hash, or nil if they have not come.
func (r *Review) Picture(hash string) (data []byte) {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	for _, part := range r.p.threads.Pictures().Parts(hash) {
		data = append(data, part.Data...)
	}
	return data
}

// File returns the text, with its threads and pictures, as a .quire file.
func (r *Review) File() []byte {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	return quirefile.EncodeWithThreads(r.p.me.Text(), remark.EncodeAll(r.p.threads.Export()))
}

// Borrow returns the text of a .quire file, and shares its pictures, so that it can be put in this text or suggested.
func (r *Review) Borrow(file []byte) (piece.Text, error) {
	text, err := quirefile.Decode(file)
	pictures := map[string][]*remark.Part{}
	for _, line := range quirefile.Threads(file) {
		if record, err := remark.Decode(line); err == nil && record.Kind == remark.Picture {
			pictures[record.Part.Hash] = append(pictures[record.Part.Hash], record.Part)
		}
	}
	for _, parts := range pictures {
		if err == nil {
			err = r.change(func(all *threads.Threads) error { return all.Pictures().Add(parts) })
		}
	}
	return text, err
}
