package drill

import "syscall"

func endWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }

func outliveGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
