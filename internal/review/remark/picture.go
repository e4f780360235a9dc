package remark

import "quire/internal/richtext/stored"

// PartSize is the most bytes of a picture in one record.
const PartSize = 512 << 10

// A Part is some of a picture's bytes. The first has its preview, so that no editor need decode it.
type Part struct {
	Hash         string `scrub:"words"`
	Index, Count int
	Preview      stored.Preview `json:",omitzero"`
	Data         []byte         `scrub:"words"`
}

// Parts cuts a picture into those.
func Parts(data []byte, preview stored.Preview) (parts []*Part) {
	hash, count := stored.Hash(data), (len(data)+PartSize-1)/PartSize
	for i := range count {
		parts = append(parts, &Part{Hash: hash, Index: i, Count: count, Preview: preview, Data: data[i*PartSize : min(len(data), (i+1)*PartSize)]})
		preview = stored.Preview{}
	}
	return parts
}

func (p *Part) valid() bool {
	return p != nil && p.Hash != "" && len(p.Hash) <= maxName && 0 <= p.Index && p.Index < p.Count && p.Count <= stored.MaxBytes/PartSize &&
		len(p.Data) <= PartSize && (p.Preview.Valid() || p.Preview.RGB == nil)
}
