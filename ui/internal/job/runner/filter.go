package runner

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"quire/internal/app/bounded"
	"quire/internal/app/child"
	"quire/ui/internal/job"
)

const maxOutput = 128 << 20

// capped is a buffer that refuses to grow past its limit.
type capped struct {
	data []byte
	most int
}

func (c *capped) Write(p []byte) (int, error) {
	room := c.most - len(c.data)
	c.data = append(c.data, p[:min(room, len(p))]...)
	return len(p), nil
}

func (r *Runner) filterAll(ctx context.Context, t job.Filter) (outputs [][]byte, err error) {
	r.commands.RLock()
	defer r.commands.RUnlock()
	all := &bounded.Buffer{Most: maxOutput} // one limit, however many selections there are
	for _, input := range t.Inputs {
		err := filter(ctx, t.Command, io.NewSectionReader(input, 0, int64(input.Len())), all)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, all.Take())
	}
	return outputs, nil
}

func filter(ctx context.Context, command string, input io.Reader, output *bounded.Buffer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	output.Stop = cancel
	complaint := &capped{most: 300}
	cmd := child.Shell(ctx, command)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = input, output, complaint, time.Second
	err := cmp.Or(cmd.Run(), ctx.Err())
	if output.Over() {
		return errors.New("the command wrote more than 128 MiB, so nothing was changed")
	}
	if err != nil {
		line, _, _ := bytes.Cut(bytes.TrimSpace(complaint.data), []byte{'\n'})
		return fmt.Errorf("the command failed, so nothing was changed: %s", cmp.Or(readable(string(line)), cmp.Or(ctx.Err(), err).Error()))
	}
	return nil
}
