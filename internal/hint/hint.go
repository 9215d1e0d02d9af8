// Package hint lets a message name a flag that commands spell differently:
// --columns of convert is --input-columns of run.
//
// Replacing words in the finished message would also change the user's own text
// that it quotes. So a message keeps its wording apart from its arguments, and
// only the wording is respelled.
package hint

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// message is an error that remembers how it was made.
type message struct {
	error
	wording string
	args    []any
}

func (m *message) Unwrap() error { return errors.Unwrap(m.error) }

// Errorf is fmt.Errorf for a wording that names flags. It takes at most one %w,
// and its arguments must not change afterwards.
func Errorf(wording string, args ...any) error {
	return &message{error: fmt.Errorf(wording, args...), wording: wording, args: args}
}

type spellingKey struct{}

// WithSpelling returns a context in which flags are respelled by names.
func WithSpelling(ctx context.Context, names *strings.Replacer) context.Context {
	return context.WithValue(ctx, spellingKey{}, names)
}

// Spell returns err, or if the context respells any flag in it, an error that
// wraps it and has the other spelling.
func Spell(ctx context.Context, err error) error {
	names, _ := ctx.Value(spellingKey{}).(*strings.Replacer)
	if _, found := errors.AsType[*message](err); names == nil || !found {
		return err
	}
	return &respelled{text: respell(err, names), cause: err}
}

// respell finds the outermost message within the text of err, and words it anew.
func respell(err error, names *strings.Replacer) string {
	whole := err.Error()
	m, found := errors.AsType[*message](err)
	if !found {
		return whole
	}
	at := strings.LastIndex(whole, m.Error())
	if at < 0 {
		return whole
	}
	args := slices.Clone(m.args)
	for i, arg := range args {
		if inner, isError := arg.(error); isError {
			args[i] = errors.New(respell(inner, names))
		}
	}
	return whole[:at] + fmt.Errorf(names.Replace(m.wording), args...).Error() + whole[at+len(m.Error()):]
}

type respelled struct {
	text  string
	cause error
}

func (r *respelled) Error() string { return r.text }
func (r *respelled) Unwrap() error { return r.cause }
