package oracle

import "context"

// Impatient returns a context that ends after it has been asked a number of times, so
// that a test stops a run at the same point on every machine.
func Impatient(ctx context.Context, patience int) context.Context { return &impatient{ctx, patience} }

type impatient struct {
	context.Context
	patience int
}

func (c *impatient) Err() error {
	c.patience--
	if c.patience < 0 {
		return context.Canceled
	}
	return nil
}
