// Package host runs a temporary venue, or the echo that is its floor, in a child process.
package host

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/internal/gateway/fix"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

const (
	loopback = "127.0.0.1:0"

	// Each user may have 64 links.
	linksOfUser = 64
	hostedUsers = 16

	hostedBooks = 1000

	// snapshotWatch is well within the time for which a journal keeps a snapshot.
	snapshotWatch = 250 * time.Millisecond
)

// Order is the first line that a host reads. It then writes a Report, and another for each further line.
type Order struct {
	Dir             string
	Floor           Floor  // to serve instead of a venue, if any
	GatewayOf       string // the address of a venue, to serve FIX for instead
	Nodes, Resting  int
	SnapshotEvery   uint64
	Secret          string
	ElectionTimeout time.Duration // 0 for a cluster's default
}

// Report is how a host stands.
type Report struct {
	Address       string
	ProcessorTime time.Duration
	Snapshots     []journal.Seq // all so far
}

// Serve is the child process, which Run starts as "tenor bench host".
// It serves on loopback until its input ends.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	var order Order
	lines := json.NewDecoder(in)
	if err := lines.Decode(&order); err != nil || order.Dir == "" {
		return errors.New("only other forms of tenor bench start this one")
	}
	h := hosting{Order: order, asked: make(chan struct{}), out: json.NewEncoder(out)}
	go func() {
		defer close(h.asked)
		for lines.Decode(new(struct{})) == nil {
			h.asked <- struct{}{}
		}
	}()
	if order.Floor != "" {
		return order.Floor.serve(order.Dir, func(address string) error { return h.report(ctx, address, nil) })
	}
	logger := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError})) // any line fails the run
	if order.GatewayOf != "" {
		gateway, err := fix.Listen(fix.Config{Dir: order.Dir, Address: loopback, Venue: order.GatewayOf, Logger: logger})
		if err != nil {
			return err
		}
		return cmp.Or(h.report(ctx, gateway.Addr().String(), nil), gateway.Close())
	}
	config := node.Config{Dir: order.Dir, SnapshotEvery: order.SnapshotEvery, Snapshotter: node.ThisProgram(), Logger: logger}
	return runNodes(ctx, config, order, func(n *node.Node) error {
		err := h.serveVenue(ctx, n)
		return cmp.Or(n.Err(), err)
	})
}

type hosting struct {
	Order
	asked chan struct{}
	out   *json.Encoder
}

// User is the trader that may open a link, which counts from 0.
func User(link int) message.User {
	return message.User(fmt.Sprintf("bench-%d", 1+link/linksOfUser))
}

func (h hosting) serveVenue(ctx context.Context, n *node.Node) (err error) {
	hash, err := secret.Hash(h.Secret)
	if err != nil {
		return err
	}
	commands := market.Open(n.Now().Date(), market.ZoneFarFromMidnight(n.Now()))
	for user := range hostedUsers {
		account := message.Account{User: User(user * linksOfUser), Role: message.Trader, Participants: []message.Participant{market.Maker, market.Taker}}
		commands = append(commands, &message.SetUser{Account: account, SecretHash: hash})
	}
	if err := n.SetUp(commands...); err != nil {
		return err
	}
	if err := fillBooks(ctx, n, h.Resting); err != nil {
		return err
	}
	gateway, err := native.Listen(n, native.Config{Address: loopback})
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, gateway.Close()) }()
	runtime.GC()
	return h.report(ctx, gateway.Addr().String(), n)
}

// fillBooks rests orders in books that the desk does not use.
func fillBooks(ctx context.Context, n *node.Node, resting int) error {
	const ordersAtOnce = 16 * 1024
	books, commands := market.AddBooks(min(resting, hostedBooks), n.Now().Date())
	firms, additions := market.AddHolders(resting)
	commands = append(commands, additions...)
	for i := range resting {
		commands = append(commands, firms.Offer(i, books[i%len(books)], market.FortyRates(i/len(books))))
		if len(commands) == ordersAtOnce || i == resting-1 {
			if err := cmp.Or(ctx.Err(), n.SetUp(commands...)); err != nil {
				return err
			}
			commands = commands[:0]
		}
	}
	return nil
}

// report answers the parent until it has finished. n is nil unless a venue is served.
func (h hosting) report(ctx context.Context, address string, n *node.Node) (err error) {
	var stopped <-chan struct{}
	var watch <-chan time.Time
	if n != nil {
		if stopped = n.Done(); h.SnapshotEvery != 0 {
			watch = time.Tick(snapshotWatch)
		}
	}
	report := Report{Address: address}
	for asked := true; ; {
		if n != nil {
			kept, err := n.History().Snapshots()
			if err != nil {
				return err
			}
			report.Snapshots = slices.Compact(slices.Sorted(slices.Values(append(report.Snapshots, kept...))))
		}
		if asked {
			report.ProcessorTime, err = measure.ProcessorTime()
			if err := cmp.Or(err, h.out.Encode(report)); err != nil {
				return err
			}
		}
		select {
		case _, asked = <-h.asked:
			if !asked {
				return nil
			}
		case <-watch:
			asked = false
		case <-stopped:
			return errors.New("the venue stopped, or its leader changed")
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
