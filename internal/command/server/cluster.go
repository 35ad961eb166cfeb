package server

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/node"
)

// InCluster follows and leads by turns, until ctx ends or the node fails. Both
// use the native protocol's address, so that must name its port.
func InCluster(ctx context.Context, config Config, member cluster.Config) (err error) {
	store, err := node.OpenStore(config.Node)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, store.Close()) }()
	member.Directory = config.Node.Dir
	member.ClockLimits = config.Live.Limits()
	site, err := bindHTTP(config, store.Meters())
	if err != nil {
		return err
	}
	member.URL = cmp.Or(member.URL, advertisedURL(config.Web.Address, site.URL(), member))
	c, err := cluster.Start(store, member)
	if err != nil {
		return cmp.Or(err, site.Close())
	}
	defer func() { err = cmp.Or(err, c.Close()) }()
	defer config.Tend(&store.Meters().Storage, c.Feeder())()
	site.Serve(c)
	defer func() { err = cmp.Or(err, site.Close()) }()
	if _, err := fmt.Fprintf(config.Out, "node %d of a cluster on %s\nlistening on %s\n", member.ID, c.Addr(), config.Native.Address); err != nil {
		return err
	}
	defer distrustOnPanic(store, &err)
	return c.Run(ctx, rolesOf(c, site, config))
}

// distrustOnPanic is for a follower, which applies commands on the goroutine that closes the
// store. That would take a snapshot, half-way through the command at which the venue halted.
func distrustOnPanic(store *node.Store, err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	store.Distrust()
	halt, isError := cause.(error)
	if _, isCrash := cause.(runtime.Error); isCrash || !isError {
		panic(cause) // its stack is the only clue
	}
	*err = halt
}

func rolesOf(c *cluster.Cluster, site *web.Server, config Config) cluster.Roles {
	return cluster.Roles{
		Live: config.Live,
		Follow: func() (func() error, error) {
			redirector, err := native.Redirect(config.Native, c.LeaderAddress)
			return redirector.Close, err
		},
		Lead: func(n *node.Node, term uint64) (func() error, error) {
			leading := config
			leading.Native.Confirm = func(ctx context.Context) error { return c.Confirm(ctx, term) }
			server, err := openToClients(n, leading)
			if err != nil {
				return nil, err
			}
			stopHTTP := site.Lead(n, server)
			_, _ = fmt.Fprintln(config.Out, "leading in term", term) // a closed output must not cost the cluster its leader
			return func() error {
				stopHTTP()
				return server.Close()
			}, nil
		},
	}
}
