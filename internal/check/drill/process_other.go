//go:build !linux

package drill

import "syscall"

func endWithParent() *syscall.SysProcAttr { return nil }

func outliveGroup() *syscall.SysProcAttr { return nil }
