//go:build !linux

package backup

import (
	"errors"
	"net"
)

func listenAbstract(*net.UnixAddr) (net.Listener, error) { return nil, errors.ErrUnsupported }
func peerUser(*net.UnixConn) (uint32, error)             { return 0, errors.ErrUnsupported }
