package checkpoint

import "errors"

// ErrStalled joins the error of a job that was stopped before it got past its
// checkpoint. Running it again for as long would gain nothing, for ever.
var ErrStalled = errors.New("stopped without any progress since the last attempt")
