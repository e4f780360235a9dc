package docx

import (
	"fmt"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/picture"
)

// mediaName returns where a picture's bytes are, inside the folder of the document.
func (w *writer) mediaName(p *picture.Picture) string {
	if w.media[p] == 0 {
		w.pictures = append(w.pictures, p)
		w.media[p] = len(w.pictures)
	}
	return fmt.Sprintf("media/image%d.%s", w.media[p], p.Format)
}

// picture writes a drawing, made smaller if it would not fit its frame or the page.
func (w *writer) picture(s blocks.Span, in frame) {
	const unitsPerPoint, roomForALine = 12700, 24
	size := w.page.About.PaperSize()
	width, height := paper.PictureSize(s)
	scale := unitsPerPoint * min(1, float64(in.width)/twipsPerPoint/width, (size.Height-2*paper.Margin(size)-roomForALine)/height)
	fmt.Fprintf(w.out, `<w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent cx="%[1]d" cy="%[2]d"/>`+
		`<wp:docPr id="%[3]d" name="Picture %[3]d" descr="%[4]s"/><wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>`+
		`<a:graphic><a:graphicData uri="`+drawingSchemas+`picture"><pic:pic>`+
		`<pic:nvPicPr><pic:cNvPr id="%[3]d" name="Picture %[3]d" descr="%[4]s"/><pic:cNvPicPr/></pic:nvPicPr>`+
		`<pic:blipFill><a:blip r:embed="%[5]s"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>`+
		`<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="%[1]d" cy="%[2]d"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>`+
		`</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing>`,
		max(1, int(width*scale+0.5)), max(1, int(height*scale+0.5)), w.nextID(), w.escape(s.Text),
		w.relate(relation{kind: relationTypes + "/image", target: w.mediaName(s.Picture)}))
}
