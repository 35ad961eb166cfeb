package main

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/command/webclient"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
)

type venueStatus struct {
	web.Status
	Latency web.Percentiles `json:"latency"`
	Sync    web.Percentiles `json:"sync"`
	Markets []marketStatus  `json:"markets"`
}

type marketStatus struct {
	Market message.Market `json:"market"`
	Phase  message.Phase  `json:"phase"`
	Halted bool           `json:"halted"`
}

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show the venue's position, latency, rules, cluster and markets",
		Long:    "Show an operator a running venue's position, latency, rules, cluster and markets." + cli.LoginHelp,
		Example: "  tenor status --user operator",
		Args:    cobra.NoArgs,
	}
	api, asJSON := cli.APIFlags(cmd), cli.JSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		venue, err := api.Client()
		if err != nil {
			return err
		}
		status, err := readStatus(cmd.Context(), venue)
		switch {
		case err != nil:
			return err
		case *asJSON:
			return json.NewEncoder(cmd.OutOrStdout()).Encode(status)
		}
		return printColumns(cmd, status.lines())
	}
	return cmd
}

func readStatus(ctx context.Context, venue *webclient.Client) (s venueStatus, err error) {
	if err := venue.Get(ctx, "/v1/status", &s.Status); err != nil {
		return s, err
	}
	var latency web.Latency
	if err := venue.Get(ctx, "/v1/latency", &latency); err != nil {
		return s, err
	}
	s.Latency, s.Sync = latency.Total, latency.Sync
	s.Markets, err = webclient.List[marketStatus](ctx, venue, "/v1/markets")
	return s, err
}

func (s venueStatus) lines() []string {
	times := func(p web.Percentiles, samples string) string {
		if p.Count == 0 {
			return "no " + samples + " yet"
		}
		return fmt.Sprintf("p50 %d µs, p99 %d µs, p99.9 %d µs, over %d %s", p.P50, p.P99, p.P999, p.Count, samples)
	}
	lines := []string{
		fmt.Sprintf("node\t%s, up %s\n", s.Role, time.Duration(s.UptimeSeconds)*time.Second),
		fmt.Sprintf("seq\t%d at %s\n", s.Seq, s.Time),
		fmt.Sprintf("input ring\t%d of %d bytes\n", s.RingBytes, s.RingCapacity),
		fmt.Sprintf("latency\t%s\n", times(s.Latency, "commands")),
		fmt.Sprintf("sync\t%s\n", times(s.Sync, "batches")),
	}
	if s.Rules.Newest != 0 { // the first release does not say
		lines = append(lines, fmt.Sprintf("rules\t%s\n", s.Rules))
	}
	lines = append(lines, storageLines(s.Storage)...)
	if c := s.Cluster; c != nil {
		lines = append(lines, fmt.Sprintf("cluster\tnode %d leads in term %d\n", c.Leader, c.Term))
		for _, m := range c.Membership.Members {
			p, state := c.Progress[m.ID], "active"
			if !p.Active {
				state = "silent"
			}
			lines = append(lines, fmt.Sprintf("node %d\t%s, %s, applied %d, %d entries behind\n", m.ID, m.Address, state, p.Applied, p.Behind))
		}
	}
	for _, m := range s.Markets {
		if m.Halted {
			m.Phase = message.PhaseHalted
		}
		lines = append(lines, fmt.Sprintf("market %s\t%s\n", m.Market, m.Phase))
	}
	return lines
}

func storageLines(s node.StorageStatus) []string {
	if s.JournalBytes == 0 { // the first release does not say
		return nil
	}
	const mebibyte = 1 << 20
	backedUp, checked := "none has reported since the node started", fmt.Sprintf("no damage found in %d rounds of checking", s.CheckRounds)
	if b := s.Backup; b != nil {
		backedUp = fmt.Sprintf("up to command %d, and complete as of %.1f s ago", b.Seq, b.AgeSeconds)
	}
	if s.DamagedAt != 0 {
		checked = fmt.Sprintf("DAMAGED at command %d (docs/backup.md#damage-under-a-running-node)", s.DamagedAt)
	}
	return []string{
		fmt.Sprintf("journal\t%.1f MiB, %s\n", float64(s.JournalBytes)/mebibyte, checked),
		fmt.Sprintf("disk\t%.1f MiB free, and a restart needs up to %.1f\n", float64(s.FreeBytes)/mebibyte, float64(s.StartBytes)/mebibyte),
		fmt.Sprintf("backup\t%s\n", backedUp),
	}
}
