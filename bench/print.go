package bench

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/language"
	textformat "golang.org/x/text/message"

	"github.com/tenor/tenor/bench/internal/load"
	"github.com/tenor/tenor/bench/internal/stream"
	"github.com/tenor/tenor/bench/internal/workload"
)

// figure is one line of a result, for people.
type figure struct{ label, value string }

// grouped is Sprintf with commas between thousands.
func grouped(format string, values ...any) string {
	return textformat.NewPrinter(language.English).Sprintf(format, values...)
}

func printFigures(out io.Writer, figures []figure) error {
	var rows [][]string
	for _, f := range figures {
		rows = append(rows, []string{f.label, f.value})
	}
	return printTable(out, rows)
}

// printTable sets the first column to the left, and the others to the right.
func printTable(out io.Writer, rows [][]string) error {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&text, "%-*s", widths[0], row[0])
		for i, cell := range row[1:] {
			fmt.Fprintf(&text, "  %*s", widths[i+1], cell)
		}
		text.WriteByte('\n')
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func bookFigures(r stream.Result) []figure {
	return []figure{
		{"commands a second", grouped("%d", r.CommandsPerSecond)},
		{"trades", grouped("%d", r.Trades)},
		{"checksum", r.Checksum},
		{"plain book, commands a second", grouped("%.2f", r.PlainCommandsPerSecond)},
		{"plain book, commands", grouped("%d", r.PlainCommands)},
	}
}

func throughputFigures(r workload.Throughput) []figure {
	return []figure{
		{"commands a second", grouped("%d", r.CommandsPerSecond)},
		{"commands", grouped("%d", r.Commands)},
		{"trades", grouped("%d", r.Trades)},
		{"refusals", grouped("%d", r.Refusals)},
		{"digest", r.Digest},
	}
}

func venueFigures(r workload.VenueResult) []figure {
	kind := func(name string, a workload.Allocations) figure {
		return figure{grouped("allocations in %d %s", a.Commands, name), grouped("%d", a.Allocations)}
	}
	return append(throughputFigures(r.Throughput), figure{"allocations a command", grouped("%.4f", r.AllocationsPerCommand)},
		kind("orders", r.Orders), kind("amendments", r.Amendments), kind("cancellations", r.Cancellations), kind("others", r.Others))
}

func restartFigures(r workload.RestartResult) []figure {
	return []figure{
		{"restart", grouped("%.1f ms", r.Milliseconds)},
		{"resting orders", grouped("%d", r.Resting)},
		{"snapshot bytes", grouped("%d", r.SnapshotBytes)},
		{"commands after it", grouped("%d", r.Commands)},
		{"digest", r.Digest},
	}
}

func memoryFigures(r workload.MemoryResult) []figure {
	return []figure{
		{"bytes a resting order", grouped("%.1f", r.BytesPerOrder)},
		{"resting orders", grouped("%d", r.Resting)},
		{"bytes an idle book", grouped("%.1f", r.BytesPerBook)},
		{"idle books", grouped("%d", r.Books)},
	}
}

func soakFigures(r workload.SoakResult) []figure {
	middle, last := r.Samples[(len(r.Samples)-1)/2], r.Samples[len(r.Samples)-1]
	return []figure{
		{"heap growth, bytes a minute", grouped("%d", r.HeapSlope)},
		{"heap bytes, halfway", grouped("%d", middle.Heap)},
		{"heap bytes, at the end", grouped("%d", last.Heap)},
		{"RSS growth, bytes a minute", grouped("%d", r.ResidentSlope)},
		{"RSS bytes, halfway", grouped("%d", middle.Resident)},
		{"RSS bytes, at the end", grouped("%d", last.Resident)},
		{"trading days", grouped("%d", r.Days)},
		{"commands", grouped("%d", r.Commands)},
		{"trades", grouped("%d", r.Trades)},
		{"trades matured", grouped("%d", r.Matured)},
	}
}

func printShapes(out io.Writer, results []workload.ShapeResult) error {
	rows := [][]string{{"ns an order", grouped("at %d", results[0].Orders), grouped("at %d", results[0].LargeOrders), "growth"}}
	for _, r := range results {
		rows = append(rows, []string{r.Shape, grouped("%.1f", r.Nanoseconds), grouped("%.1f", r.LargeNanoseconds), grouped("%.2f", r.Growth)})
	}
	return printTable(out, rows)
}

func durableFigures(r workload.DurableResult) []figure {
	return append(throughputFigures(r.Throughput),
		figure{"commands a batch", grouped("%d", r.CommandsPerBatch)},
		figure{"bare Pebble, records a second", grouped("%d", r.PebbleRecordsPerSecond)},
	)
}

// printLatencies has a column for each rate.
func printLatencies(out io.Writer, results []load.LatencyResult) error {
	var rows [][]string
	for column, r := range results {
		for i, f := range latencyFigures(r) {
			if column == 0 {
				rows = append(rows, []string{f.label})
			}
			rows[i] = append(rows[i], f.value)
		}
	}
	return printTable(out, rows)
}

func latencyFigures(r load.LatencyResult) []figure {
	micros := func(label string, us float64) figure { return figure{label, grouped("%.1f us", us)} }
	figures := []figure{
		{"offered a second", grouped("%d", r.Rate)},
		micros("p50", r.P50),
		micros("p99", r.P99),
		micros("p99.9", r.P999),
		micros("max", r.Max),
	}
	if r.FloorP50 != 0 {
		figures = append(figures,
			micros("floor p50", r.FloorP50),
			micros("floor p99", r.FloorP99),
			micros("loaded floor p50", r.LoadedFloorP50),
			micros("loaded floor p99", r.LoadedFloorP99),
			micros("loaded floor p99.9", r.LoadedFloorP999),
			micros("true floor p50", r.TrueFloorP50),
			micros("true floor p99", r.TrueFloorP99),
			micros("loaded true floor p50", r.LoadedTrueFloorP50),
			micros("loaded true floor p99", r.LoadedTrueFloorP99),
			micros("loaded true floor p99.9", r.LoadedTrueFloorP999),
			figure{"resting orders", grouped("%d", r.Resting)},
			figure{"snapshots", grouped("%d", r.Snapshots)},
		)
	}
	return append(figures,
		micros("sender late, p50", r.LateP50),
		micros("sender late, p99", r.LateP99),
		figure{"commands a second", grouped("%d", r.CommandsPerSecond)},
		figure{"commands", grouped("%d", r.Commands)},
		figure{"trades", grouped("%d", r.Trades)},
	)
}

func pipelineFigures(r load.PipelineResult) []figure {
	return []figure{
		{"commands a second", grouped("%d", r.CommandsPerSecond)},
		{"commands", grouped("%d", r.Commands)},
		{"trades", grouped("%d", r.Trades)},
		{"window", grouped("%d", r.Window)},
	}
}

func idleFigures(r load.IdleResult) []figure {
	return []figure{
		{"share of a core", grouped("%.2f%%", r.CorePercent)},
		{"clients", grouped("%d", r.Clients)},
		{"seconds", grouped("%.1f", r.Seconds)},
	}
}
