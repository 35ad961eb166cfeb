package backup

import (
	"cmp"
	"net"

	"golang.org/x/sys/unix"
)

func listenAbstract(address *net.UnixAddr) (net.Listener, error) {
	return net.Listen(address.Net, address.Name)
}

func peerUser(conn *net.UnixConn) (uint32, error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0, err
	}
	var peer *unix.Ucred
	controlErr := raw.Control(func(fd uintptr) { peer, err = unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED) })
	if err := cmp.Or(controlErr, err); err != nil {
		return 0, err
	}
	return peer.Uid, nil
}
