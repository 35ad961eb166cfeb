package backup

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sync/semaphore"
)

// maxLocalTools bounds the connections to a node's local socket.
const maxLocalTools = 16

// localAddress names the socket of the node that has a directory. It is in Linux's abstract
// namespace, so it has no file for a crash to leave or a copy to meet, and needs no disk.
// Anybody can reach such a socket, so each end asks the kernel who the other is.
func localAddress(dir string) (_ *net.UnixAddr, owner uint32, _ error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, 0, err
	}
	stat := info.Sys().(*syscall.Stat_t)
	return &net.UnixAddr{Net: "unix", Name: fmt.Sprintf("@tenor/%d/%d", stat.Dev, stat.Ino)}, stat.Uid, nil
}

// checkPeer admits root, this process's user and the directory's owner.
func checkPeer(conn net.Conn, owner uint32) error {
	user, err := peerUser(conn.(*net.UnixConn))
	if err == nil && user != 0 && user != owner && int(user) != os.Geteuid() {
		err = fmt.Errorf("user %d has the directory's socket, and does not own the directory", user)
	}
	return err
}

// ListenLocally serves the tools on this machine that are given a node's directory, until stop.
func (f Feeder) ListenLocally(dir string) (stop func(), err error) {
	address, owner, err := localAddress(dir)
	if err != nil {
		return nil, err
	}
	listener, err := listenAbstract(address)
	if err != nil {
		return nil, err
	}
	f.MayTrim = true
	ctx, cancel := context.WithCancel(context.Background())
	var work sync.WaitGroup
	work.Go(func() {
		for seats := semaphore.NewWeighted(maxLocalTools); ctx.Err() == nil; {
			conn, err := listener.Accept()
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err != nil {
				time.Sleep(pollInterval)
				continue
			}
			if checkPeer(conn, owner) != nil || !seats.TryAcquire(1) {
				_ = conn.Close()
				continue
			}
			work.Go(func() {
				defer seats.Release(1)
				defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
				f.Serve(ctx, conn)
				_ = conn.Close()
			})
		}
	})
	return func() {
		cancel()
		_ = listener.Close()
		work.Wait()
	}, nil
}

// localNode reaches the node that is running on a directory.
func localNode(dir string) Dialer {
	return func(ctx context.Context) (net.Conn, error) {
		address, owner, err := localAddress(dir)
		if err != nil {
			return nil, err
		}
		conn, err := new(net.Dialer).DialContext(ctx, address.Net, address.Name)
		if err != nil {
			return nil, err
		}
		if err := checkPeer(conn, owner); err != nil {
			return nil, errors.Join(err, conn.Close())
		}
		return conn, nil
	}
}
