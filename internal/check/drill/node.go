package drill

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"github.com/tenor/tenor/internal/store/cluster/replica"
)

// Node is one tenor serve, which may be started again once it has ended.
type Node struct {
	ID                           replica.NodeID
	Dir, Address, ClusterAddress string
	Binary                       string      // the program that Start runs
	Flags                        []string    // besides --data and --listen
	Process                      *os.Process // the latest

	advertised string // to clients, if that is not Address
	output     *transcript
	ended      chan struct{}
	exit       error // once ended is closed
}

// Member returns the node as --peer and tenor cluster add name it.
func (n *Node) Member() string { return fmt.Sprintf("%d=%s", n.ID, n.ClusterAddress) }

// Start returns once the node listens.
func (n *Node) Start(ctx context.Context) error {
	cmd := exec.Command(n.Binary, append([]string{"serve", "--data", n.Dir, "--listen", n.Address, "--http", "127.0.0.1:0"}, n.Flags...)...)
	n.output, n.ended = new(transcript), make(chan struct{})
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = n.output, n.output, endWithParent()
	started := make(chan error)
	go func() {
		defer close(n.ended)
		runtime.LockOSThread() // the parent that the process ends with is a thread
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		if started <- err; err == nil {
			n.exit = cmd.Wait()
		}
	}()
	if err := <-started; err != nil {
		return err
	}
	n.Process = cmd.Process
	listens := func() bool { return strings.Contains(n.Output(), "listening on") }
	if err := poll(ctx, fmt.Sprintf("node %d listens", n.ID), func() bool { return listens() || !n.Running() }); err != nil || listens() {
		return err
	}
	return n.Wait(ctx)
}

// Running reports whether the node has a process.
func (n *Node) Running() bool {
	select {
	case <-n.ended:
		return false
	default:
		return n.Process != nil
	}
}

// Kill is kill -9, and returns once the process is gone.
func (n *Node) Kill() {
	if n.Running() {
		_ = n.Process.Kill() // it may just have ended
		<-n.ended
	}
}

// Stop asks the node to stop, and waits for it.
func (n *Node) Stop(ctx context.Context) error {
	_ = n.Process.Signal(syscall.SIGTERM) // if it has ended, Wait says how
	return n.Wait(ctx)
}

// Wait returns once the process has ended. The error for a failure has its last words.
func (n *Node) Wait(ctx context.Context) error {
	select {
	case <-n.ended:
	case <-ctx.Done():
		return fmt.Errorf("waiting until node %d ends: %w", n.ID, context.Cause(ctx))
	}
	if n.exit == nil {
		return nil
	}
	output := strings.TrimSpace(n.Output())
	return fmt.Errorf("node %d ended with %w: %s", n.ID, n.exit, output[strings.LastIndexByte(output, '\n')+1:])
}

// Output returns all that the node has printed and logged since its last start.
func (n *Node) Output() string {
	if n.output == nil {
		return ""
	}
	return n.output.String()
}

var leading = regexp.MustCompile(`leading in term (\d+)\n`)

// Term returns the last term in which the node has served since its last start, or 0.
func (n *Node) Term() (term int64) {
	for _, groups := range leading.FindAllStringSubmatch(n.Output(), -1) {
		term, _ = strconv.ParseInt(groups[1], 10, 64) // the pattern has only digits
	}
	return term
}

// transcript can be read while a process writes it.
type transcript struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.text.String()
}
