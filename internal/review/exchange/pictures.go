package exchange

import (
	"maps"
	"slices"

	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/picture"
	"quire/internal/richtext/stored"
)

// Pictures puts together those of exported records, by their hashes. It leaves out one whose bytes are not what its hash says.
func Pictures(records []*remark.Record) map[string]*picture.Picture {
	data, all := map[string][]byte{}, map[string]*picture.Picture{}
	for _, r := range records {
		if r.Kind == remark.Picture {
			data[r.Part.Hash] = append(data[r.Part.Hash], r.Part.Data...)
		}
	}
	for hash, bytes := range data {
		if p, err := picture.Read(bytes); err == nil && stored.Hash(bytes) == hash {
			all[hash] = p
		}
	}
	return all
}

// AddPictures records them.
func (r *Recorder) AddPictures(all map[string]*picture.Picture) {
	for _, hash := range slices.Sorted(maps.Keys(all)) {
		preview, _ := all[hash].Preview() // other programs may show what Go cannot
		r.AddParts(remark.Parts(all[hash].Data, preview))
	}
}

// AddParts records one picture.
func (r *Recorder) AddParts(parts []*remark.Part) {
	for _, part := range parts {
		r.add(remark.Picture, blocks.Message{}).Part = part
	}
}

// PictureParts checks a picture's file, and returns it as a document keeps it.
func PictureParts(data []byte) ([]*remark.Part, error) {
	p, err := picture.Read(data)
	if err != nil {
		return nil, err
	}
	preview, err := p.Preview()
	if err != nil {
		return nil, err
	}
	return remark.Parts(p.Data, preview), nil
}
