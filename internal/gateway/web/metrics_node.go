package web

import (
	"fmt"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/tenor/tenor/internal/output/activity"
	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/internal/store/node"
)

func (s scrape) seconds(name, help string, value float64, labels prometheus.Labels) {
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), prometheus.GaugeValue, value)
}

func (s scrape) counter(name, help string, value uint64, labels prometheus.Labels) {
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), prometheus.CounterValue, float64(value))
}

// storage leaves out what is not known, since a zero would read as a full disk or a fresh backup.
func (s scrape) storage(status node.StorageStatus) {
	if status.DiskBytes != 0 {
		s.gauge("tenor_disk_free_bytes", "Free space on the journal's disk.", status.FreeBytes, nil)
		s.gauge("tenor_disk_size_bytes", "The size of the journal's disk.", status.DiskBytes, nil)
	}
	s.gauge("tenor_journal_size_bytes", "The size of the journal's files.", status.JournalBytes, nil)
	s.gauge("tenor_journal_restart_bytes", "The free space that a restart may need.", status.StartBytes, nil)
	s.counter("tenor_journal_checks_total", "How many times the background check has read the whole journal.", status.CheckRounds, nil)
	s.gauge("tenor_journal_damaged_seq", "The first command at which the background check has found damage, or 0.", uint64(status.DamagedAt), nil)
	if backup := status.Backup; backup != nil {
		s.seconds("tenor_backup_age_seconds", "How long ago the backup last held all that was committed.", backup.AgeSeconds, nil)
		s.gauge("tenor_backup_seq", "The last command in the backup.", uint64(backup.Seq), nil)
	}
}

func (s scrape) clocks(c *clock.Clock) {
	if c == nil {
		return
	}
	status := c.Status()
	s.seconds("tenor_clock_ignored_leap_seconds", "The leap of the clock that waits for accept_clock, or 0.", status.Ignored.Seconds(), nil)
	for id, offset := range status.Offsets {
		s.seconds("tenor_clock_offset_seconds", "How far a node's clock is ahead of the majority's. A single node is node 0.",
			offset.Seconds(), prometheus.Labels{"node": fmt.Sprint(id)})
	}
}

func (s scrape) activity(counter *activity.Counter) {
	for market, counts := range counter.Read() {
		labels := prometheus.Labels{"market": string(market)}
		s.counter("tenor_refusals_total", "Commands refused while this node led. The market is empty if a command names none that exists.", counts.Refusals, labels)
		if market != activity.NoMarket {
			s.counter("tenor_orders_total", "Orders and quotes accepted while this node led.", counts.Orders, labels)
			s.counter("tenor_trades_total", "Matches made while this node led.", counts.Trades, labels)
		}
	}
}
