package convert

import (
	"context"
	"errors"

	"quire/internal/richtext/blocks"
)

func readFile(string) ([]byte, error) { return nil, errors.New("a page reads no files") }

func writePDF(context.Context, *blocks.Page, string) ([]byte, blocks.Losses, error) {
	return nil, nil, errors.New("a page makes a PDF by printing")
}
