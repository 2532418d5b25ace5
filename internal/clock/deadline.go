package clock

import "context"

type deadlineKey struct{}

// WithDeadline gives a command a last moment at which it may still take effect. overdue returns an
// error from then on. Unlike a context's own deadline, it never interrupts what has begun.
func WithDeadline(ctx context.Context, overdue func() error) context.Context {
	return context.WithValue(ctx, deadlineKey{}, overdue)
}

// Overdue returns an error if the command that ctx belongs to must no longer take effect.
func Overdue(ctx context.Context) error {
	if overdue, ok := ctx.Value(deadlineKey{}).(func() error); ok {
		return overdue()
	}
	return nil
}
