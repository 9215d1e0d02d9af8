//go:build !sdfs_check

package klev

func (e *engine) checkEntry() {}

func (e *engine) checkFalls() {}
