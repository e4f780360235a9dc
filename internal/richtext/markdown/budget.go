package markdown

import "github.com/yuin/goldmark/ast"

// A budget is how many more bytes a reader may copy. An address appears once in the
// source but is copied to every span that links to it. So without a budget, a
// small source could make a huge text.
type budget int

// budgetFor returns the budget for a source of some length.
func budgetFor(length int) budget { return budget(1<<20 + 16*length) }

// spend takes n bytes if that many are left, and reports whether it did.
func (b *budget) spend(n int) bool {
	if n > int(*b) {
		return false
	}
	*b -= budget(n)
	return true
}

// copiedBytes returns the size of the links' addresses and titles that the spans of a node will hold.
func copiedBytes(n ast.Node) int {
	var count func(n ast.Node, each int) int
	count = func(n ast.Node, each int) int {
		if link, ok := n.(*ast.Link); ok {
			each += len(link.Destination) + len(link.Title)
		}
		total := each
		for child := n.FirstChild(); child != nil; child = child.NextSibling() {
			total += count(child, each)
		}
		return total
	}
	return count(n, 0)
}
