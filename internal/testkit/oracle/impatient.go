package oracle

import "context"

// Impatient returns a context that ends after its Err method has been called `patience` times. With
// such a context, a test stops a run at the same point on every machine.
func Impatient(ctx context.Context, patience int) context.Context {
	return &impatient{Context: ctx, patience: patience}
}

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
