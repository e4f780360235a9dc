package markdown

import (
	"bytes"
	"encoding/base64"
	"net/url"
	"strings"

	"github.com/yuin/goldmark/ast"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/stored"
	"quire/piece"
)

// dataIn returns the bytes that a data: address holds, or nil. No other address is ever followed.
func dataIn(address []byte) []byte {
	const scheme = "data:"
	if len(address) < len(scheme) || len(address) > 3*stored.MaxBytes || !bytes.EqualFold(address[:len(scheme)], []byte(scheme)) {
		return nil
	}
	kind, encoded, _ := strings.Cut(unescape(address), ",")
	encoded, err := url.PathUnescape(encoded)
	if err != nil {
		return nil
	}
	if !strings.HasSuffix(strings.ToLower(kind), ";base64") {
		return []byte(encoded)
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "="))
	if err != nil {
		return nil
	}
	return data
}

// A pictureReader adds the pictures that addresses hold to a document.
type pictureReader struct {
	out  *blocks.Builder
	read map[*byte]string // their hashes, by where the address is in the source; "" for what is no picture
}

// hashOf returns the hash of the picture in an address, or "". Many images may share one definition, which is decoded once.
func (p *pictureReader) hashOf(address []byte) string {
	if p == nil || len(address) == 0 {
		return ""
	}
	hash, known := p.read[&address[0]]
	if known {
		return hash
	}
	if data := dataIn(address); data != nil {
		s, _ := p.out.AddPicture(data, "", piece.Props{}) // on failure there is no hash, and the image stays source
		hash = s.Props.Get(schema.Picture)
	}
	p.read[&address[0]] = hash
	return hash
}

func (r *inlineReader) image(n *ast.Image, props piece.Props) {
	r.recordLabel(n.Reference)
	description := plainText(n, r.source)
	if hash := r.pictures.hashOf(n.Destination); hash != "" && len(n.Title) == 0 { // the model's pictures have no title
		r.spans = append(r.spans, blocks.Object(schema.Picture, hash, props.With(schema.Description, strings.Join(strings.Fields(description), " "))))
	} else if r.budget.spend(len(n.Destination) + len(n.Title)) {
		r.keepSource("!["+escape(description)+"]("+linkTarget(unescape(n.Destination), unescape(n.Title))+")", props)
	} else {
		r.failed = true
	}
}

// pictures writes the definitions of the pictures that have been referred to.
func (w *writer) pictures(r *reducer) {
	for _, hash := range r.imageOrder.ids {
		p := r.document.Pictures[hash]
		w.startDefinition(r.imageOrder.labels[hash])
		w.line(" data:image/"+p.Format+";base64,", base64.StdEncoding.EncodeToString(p.Data))
	}
}
