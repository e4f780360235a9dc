package markdown

import "github.com/yuin/goldmark/ast"

// An Allowance is how many more bytes a reading may copy. An address is written
// once and copied to every span that links to it, so without one a small source
// could make a huge text.
type Allowance int

// AllowanceFor returns the allowance for a source of some length.
func AllowanceFor(length int) Allowance { return Allowance(1<<20 + 16*length) }

// Spend takes n bytes if there are so many left, and reports whether it did.
func (a *Allowance) Spend(n int) bool {
	if n > int(*a) {
		return false
	}
	*a -= Allowance(n)
	return true
}

// copiedBytes returns the size of the addresses and titles that the spans of a node will hold.
func copiedBytes(n ast.Node) int {
	var count func(n ast.Node, each int) int
	count = func(n ast.Node, each int) int {
		switch n := n.(type) {
		case *ast.Link:
			each += len(n.Destination) + len(n.Title)
		case *ast.Image:
			return each + len(n.Destination) + len(n.Title)
		}
		total := each
		for child := n.FirstChild(); child != nil; child = child.NextSibling() {
			total += count(child, each)
		}
		return total
	}
	return count(n, 0)
}
