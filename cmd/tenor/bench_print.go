package main

import (
	"io"
	"strings"

	"golang.org/x/text/language"
	textformat "golang.org/x/text/message"

	"github.com/tenor/tenor/bench"
)

// figure is one line of a result, for people.
type figure struct{ label, value string }

// grouped is Sprintf with commas between thousands.
func grouped(format string, values ...any) string {
	return textformat.NewPrinter(language.English).Sprintf(format, values...)
}

func printFigures(out io.Writer, figures []figure) error {
	var labels, values int
	for _, f := range figures {
		labels, values = max(labels, len(f.label)), max(values, len(f.value))
	}
	var text strings.Builder
	for _, f := range figures {
		text.WriteString(f.label + strings.Repeat(" ", labels-len(f.label)+2+values-len(f.value)) + f.value + "\n")
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func bookFigures(r bench.BookResult) []figure {
	return []figure{
		{"commands a second", grouped("%d", r.CommandsPerSecond)},
		{"trades", grouped("%d", r.Trades)},
		{"checksum", r.Checksum},
	}
}

func throughputFigures(r bench.Throughput) []figure {
	return []figure{
		{"commands a second", grouped("%d", r.CommandsPerSecond)},
		{"commands", grouped("%d", r.Commands)},
		{"trades", grouped("%d", r.Trades)},
		{"refusals", grouped("%d", r.Refusals)},
		{"digest", r.Digest},
	}
}

func venueFigures(r bench.VenueResult) []figure {
	return append(throughputFigures(r.Throughput), figure{"allocations a command", grouped("%.4f", r.AllocationsPerCommand)})
}

func durableFigures(r bench.DurableResult) []figure {
	return append(throughputFigures(r.Throughput),
		figure{"commands a batch", grouped("%d", r.CommandsPerBatch)},
		figure{"bare Pebble, records a second", grouped("%d", r.PebbleRecordsPerSecond)},
	)
}

func latencyFigures(r bench.LatencyResult) []figure {
	micros := func(label string, us float64) figure { return figure{label, grouped("%.1f us", us)} }
	return []figure{
		micros("p50", r.P50),
		micros("p99", r.P99),
		micros("p99.9", r.P999),
		micros("max", r.Max),
		micros("floor p50", r.FloorP50),
		micros("floor p99", r.FloorP99),
		micros("sender late, p50", r.LateP50),
		micros("sender late, p99", r.LateP99),
		{"commands a second", grouped("%d", r.CommandsPerSecond)},
		{"commands", grouped("%d", r.Commands)},
		{"trades", grouped("%d", r.Trades)},
	}
}
