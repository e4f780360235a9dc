package charset

import (
	"fmt"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding names a way to store text. The names are kept in journals.
type Encoding string

// The encodings that Decode can choose. Names lists the others too.
const (
	UTF8        Encoding = ""
	UTF8BOM     Encoding = "utf-8-bom"
	UTF16LE     Encoding = "utf-16le"
	UTF16BE     Encoding = "utf-16be"
	UTF16LEBOM  Encoding = "utf-16le-bom"
	UTF16BEBOM  Encoding = "utf-16be-bom"
	UTF32LE     Encoding = "utf-32le"
	UTF32BE     Encoding = "utf-32be"
	UTF32LEBOM  Encoding = "utf-32le-bom"
	UTF32BEBOM  Encoding = "utf-32be-bom"
	Windows1252 Encoding = "windows-1252"
	Windows1251 Encoding = "windows-1251"
	KOI8R       Encoding = "koi8-r"
	ShiftJIS    Encoding = "shift_jis"
	EUCJP       Encoding = "euc-jp"
)

// String returns the name to show, which for UTF8 is "utf-8".
func (e Encoding) String() string {
	if e == UTF8 {
		return "utf-8"
	}
	return string(e)
}

// Names lists every encoding, UTF8 first.
func Names() []Encoding {
	var names []Encoding
	for _, c := range codecs() {
		names = append(names, c.name)
	}
	return names
}

type codec struct {
	name Encoding
	bom  string
	// table is nil for UTF-8, whose bytes pass as they are, valid or not. No
	// table has shift states, so a text can be converted in parts.
	table encoding.Encoding
	// rarity is set for a full form, and ranks the codes of one character, the usual at 0.
	rarity func(code string) int
}

func lookup(enc Encoding) (codec, error) {
	for _, c := range codecs() {
		if c.name.String() == enc.String() {
			return c, nil
		}
	}
	return codec{}, fmt.Errorf("unknown encoding %q; choose one such as utf-8 or windows-1252", string(enc))
}

// codecs has each mark ahead of any shorter mark that begins it.
func codecs() []codec {
	le16 := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	be16 := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	le32 := utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	be32 := utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	return []codec{
		{UTF8, "", nil, nil},
		{UTF8BOM, "\xef\xbb\xbf", nil, nil},
		{UTF32LEBOM, "\xff\xfe\x00\x00", le32, nil},
		{UTF32BEBOM, "\x00\x00\xfe\xff", be32, nil},
		{UTF16LEBOM, "\xff\xfe", le16, nil},
		{UTF16BEBOM, "\xfe\xff", be16, nil},
		{UTF32LE, "", le32, nil},
		{UTF32BE, "", be32, nil},
		{UTF16LE, "", le16, nil},
		{UTF16BE, "", be16, nil},
		{"windows-874", "", charmap.Windows874, nil},
		{"windows-1250", "", charmap.Windows1250, nil},
		{Windows1251, "", charmap.Windows1251, nil},
		{Windows1252, "", charmap.Windows1252, nil},
		{"windows-1253", "", charmap.Windows1253, nil},
		{"windows-1254", "", charmap.Windows1254, nil},
		{"windows-1255", "", charmap.Windows1255, nil},
		{"windows-1256", "", charmap.Windows1256, nil},
		{"windows-1257", "", charmap.Windows1257, nil},
		{"windows-1258", "", charmap.Windows1258, nil},
		{"iso-8859-1", "", charmap.ISO8859_1, nil},
		{"iso-8859-2", "", charmap.ISO8859_2, nil},
		{"iso-8859-5", "", charmap.ISO8859_5, nil},
		{"iso-8859-7", "", charmap.ISO8859_7, nil},
		{"iso-8859-9", "", charmap.ISO8859_9, nil},
		{"iso-8859-15", "", charmap.ISO8859_15, nil},
		{KOI8R, "", charmap.KOI8R, nil},
		{"koi8-u", "", charmap.KOI8U, nil},
		{"cp437", "", charmap.CodePage437, nil},
		{"cp850", "", charmap.CodePage850, nil},
		{"cp866", "", charmap.CodePage866, nil},
		{"macintosh", "", charmap.Macintosh, nil},
		{ShiftJIS, "", japanese.ShiftJIS, nil},
		{EUCJP, "", japanese.EUCJP, nil},
		{"euc-kr", "", korean.EUCKR, nil},
		{"gbk", "", simplifiedchinese.GBK, nil},
		{"gb18030", "", simplifiedchinese.GB18030, nil},
		{"big5", "", traditionalchinese.Big5, nil},
		{ShiftJIS + fullSuffix, "", japanese.ShiftJIS, shiftJISRarity},
		{EUCJP + fullSuffix, "", japanese.EUCJP, noRarity},
		{"gbk" + fullSuffix, "", simplifiedchinese.GBK, noRarity},
		{"big5" + fullSuffix, "", traditionalchinese.Big5, big5Rarity},
	}
}
