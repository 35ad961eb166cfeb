package venue

import (
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Limits on one import. The numbers of all its items fit in one message.Imported.
const (
	MaxImportItems = 250_000
	MaxImportParts = 100
)

// stagedFor is how long an import's parts wait for the next.
const stagedFor = 10 * time.Minute

// stagedImport is the parts so far of an import that takes several commands. It is
// state like any other, so an import carries on after a restart or a failover.
//
// There is one for the venue, and a first part takes it over. So an import that was
// broken off can be run again at once, and no number of them can fill the memory.
type stagedImport struct {
	joined message.Import // numbered as its latest part
	lapses unit.Time
}

func (v *Venue) importPart(c *message.Import) refuse.Refusal {
	held := &v.staged.joined
	switch {
	case c.Batch == "" && c.Part == 0 && c.Parts == 0:
		return v.importAll(c)
	case c.Batch == "" || c.Part == 0 || c.Part > c.Parts:
		return refuse.For(cause.BadImportPart)
	case c.Parts > MaxImportParts:
		return refuse.TooMany("parts in one import", MaxImportParts)
	case c.Part == 1:
		held = new(message.Import)
	case c.Batch != held.Batch || c.Parts != held.Parts || c.Part != held.Part+1:
		return refuse.Number(cause.ImportPartMissing, int(c.Part))
	}
	if held.Items()+c.Items() > MaxImportItems {
		return refuse.TooMany("items in one import", MaxImportItems)
	}
	joined := joinImports(held, c)
	if c.Part < c.Parts {
		v.staged = stagedImport{joined, v.k.Now.Add(stagedFor)}
		v.k.SetTimer(v.staged.lapses, kernel.ImportLapses, 0)
		v.k.Emit(kernel.ToSender, &message.ImportStaged{Batch: c.Batch, Part: c.Part})
		return refuse.None
	}
	r := v.importAll(&joined)
	if !r.Refused() {
		v.staged = stagedImport{}
	}
	return r
}

// joinImports leaves what held holds as it is. It is a dry run, corrects or compares if any part does.
func joinImports(held, next *message.Import) message.Import {
	return message.Import{
		DryRun: held.DryRun || next.DryRun, Batch: next.Batch, Part: next.Part, Parts: next.Parts,
		Participants:  append(held.Participants, next.Participants...),
		Securities:    append(held.Securities, next.Securities...),
		Prices:        append(held.Prices, next.Prices...),
		Baskets:       append(held.Baskets, next.Baskets...),
		Credit:        append(held.Credit, next.Credit...),
		Holidays:      append(held.Holidays, next.Holidays...),
		Fixings:       append(held.Fixings, next.Fixings...),
		Identifiers:   append(held.Identifiers, next.Identifiers...),
		ExchangeRates: append(held.ExchangeRates, next.ExchangeRates...),
		Sketched:      append(held.Sketched, next.Sketched...),
		Correct:       held.Correct || next.Correct, Compare: held.Compare || next.Compare,
		Calendars: append(held.Calendars, next.Calendars...),
	}
}
