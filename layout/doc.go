// Package layout breaks a [piece.Text] into display lines, and steps a cursor
// through it by grapheme and by word.
//
// The display lines are a function of the text and the [Options] alone. They
// tile the text, and their cells start at exactly the positions where
// [NextGrapheme] stops. No line depends on more than a few tens of kilobytes
// around it, so no call costs more in a larger text.
//
// A [Cache] only remembers. An entry says: a line that starts at this offset
// depends on these bytes, and has these cells. An edit drops the entries whose
// bytes it touches and shifts the rest, as in the Bravo editor. Whether a line
// still starts at an entry's offset is found again by walking from the start
// of its paragraph, so layout stops as soon as a break meets a cached one.
//
// # Long paragraphs
//
// Past its first 16 KiB a paragraph holds restart points, a few kilobytes
// apart, at which a new line always starts. A hash of the bytes before each
// chooses it, so it moves with the text, and typing leaves the earlier ones in
// place. Text too repetitive for that restarts at fixed offsets.
//
// # Graphemes
//
// Graphemes are those of Unicode Standard Annex 29, as uniseg finds them, with
// three exceptions. An invalid byte stands alone. A grapheme ends after at
// most 64 bytes. A run of over 4 KiB of flags or combining marks is cut at
// fixed offsets, which may pair its later flags differently.
//
// Bytes that cannot be read count as invalid, show as <??>, and are not cached.
package layout
