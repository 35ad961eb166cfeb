// Package refdata turns files of reference data into one import command, and the
// venue's answer back into the files' rows.
package refdata

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Kind is what a file holds.
type Kind string

// The kinds.
const (
	Participants  Kind = "participants"
	Securities    Kind = "securities"
	Prices        Kind = "prices"
	Baskets       Kind = "baskets"
	Credit        Kind = "credit"
	Holidays      Kind = "holidays"
	Fixings       Kind = "fixings"
	Identifiers   Kind = "identifiers"
	ExchangeRates Kind = "exchange-rates"
)

// Kinds returns every kind, in the order in which the venue applies them.
func Kinds() []Kind {
	return []Kind{Participants, Securities, Prices, Baskets, Credit, Holidays, Fixings, Identifiers, ExchangeRates}
}

// layout is one shape of file.
type layout struct {
	columns   []table.Column
	readRow   func(*Batch, *table.Row)
	published bool                    // its other columns are known to be of no use
	needs     []string                // columns that a file must have, but that do not tell its layout
	fits      func(*table.Table) bool // if its columns alone do not tell it
}

// A file has the first of its kind's layouts that it fits.
var layouts = map[Kind][]layout{
	Participants:  {participantLayout},
	Securities:    {giltsInIssueLayout, eligibleAssetsLayout, securityLayout},
	Prices:        {tradewebLayout, priceLayout},
	Baskets:       {basketLayout},
	Credit:        {creditLayout},
	Holidays:      {holidayLayout},
	Fixings:       {publishedFixingLayout, fixingLayout},
	ExchangeRates: {euroRatesLayout, exchangeRateLayout},
	Identifiers:   {identifierLayout},
}

// Options say how to read the files.
type Options struct {
	table.Options
	Correct      bool // a security that the venue has with other terms is corrected
	SkipUnlisted bool // a price for a security that the venue lacks is no fault
}

// Batch gathers files into one import.
//
// It checks what a row can show by itself. Whatever depends on the venue's state
// is left to the venue, which decides in the same step as it applies the import,
// so there is no check here that a concurrent change could outdate.
type Batch struct {
	options               Options
	calendars             Calendars
	columns               map[string]bool   // of the layouts read
	setNeeded, setUnasked map[string]string // by column, a file in which --set fills a cell that must, or need not, have a value
	faults                []error
	skipped               []Skip
	notes                 []string
	sketched              []message.ISIN
	passing               []passingNote
	mapped                []string // the keys of Options.Columns that found their header
	notedInFile           map[string]bool

	participants  list[message.AddParticipant]
	securities    list[message.Security]
	prices        list[message.ImportedPrice]
	baskets       list[message.AddBasket]
	credit        list[message.SetCredit]
	holidays      list[message.Holiday]
	fixings       list[message.SetFixing]
	exchangeRates list[message.SetExchangeRate]
	identifiers   list[message.SetIdentifier]

	cleanPrices map[message.ISIN]entry[unit.Price] // the first of each, since a security has a row for each dated ratio

	reading    Kind
	isCompared bool // the venue will give the old values
}

// New returns an empty batch.
func New(options Options) *Batch {
	return &Batch{
		options: options, calendars: Calendars{}, columns: map[string]bool{}, setNeeded: map[string]string{}, setUnasked: map[string]string{},
		cleanPrices: map[message.ISIN]entry[unit.Price]{},
	}
}

// Read adds a file, which messages call name. Its faults wait for Command.
func (b *Batch) Read(kind Kind, name string, source io.Reader) {
	t, l, err := b.readTable(kind, name, source)
	if lacks, ok := errors.AsType[*table.LacksError](err); ok {
		err = fmt.Errorf("%w (%s)", err, adviceOn(lacks))
	}
	if err != nil {
		b.faults = append(b.faults, err)
		return
	}
	for _, c := range l.columns {
		b.columns[c.Name] = true
		if t.Filled(c.Name) && c.Optional && !slices.Contains(l.needs, c.Name) {
			b.setUnasked[c.Name] = name
		} else if t.Filled(c.Name) {
			b.setNeeded[c.Name] = name
		}
	}
	b.mapped, b.notes, b.notedInFile = append(b.mapped, t.Mapped()...), append(b.notes, t.Notes()...), map[string]bool{}
	if note := t.NoteOnUnread(); note != "" && !l.published {
		b.notes = append(b.notes, note)
	}
	b.reading = kind
	for _, row := range t.Rows {
		if row.Err() == nil {
			l.readRow(b, row)
		}
		if row.Err() != nil {
			b.faults = append(b.faults, row.Err())
		}
	}
}

func adviceOn(lacks *table.LacksError) string {
	const mostShown = 12
	set := "--set COLUMN=VALUE gives every row a value"
	if len(lacks.Unread) == 0 || slices.Equal(lacks.Columns, []string{"markets"}) {
		return set
	}
	return fmt.Sprintf("--column %s=HEADER reads it from one of %.60q, and %s", lacks.Columns[len(lacks.Columns)-1], lacks.Unread[:min(len(lacks.Unread), mostShown)], set)
}

// noteOnce notes something at the first row of a file for which it holds.
func (b *Batch) noteOnce(row *table.Row, topic, note string) {
	if !b.notedInFile[topic] {
		b.notedInFile[topic] = true
		b.notes = append(b.notes, row.Place()+": "+note)
	}
}

func (b *Batch) readTable(kind Kind, name string, source io.Reader) (t *table.Table, l layout, err error) {
	file, err := table.Load(name, source, b.options.Options)
	if err != nil {
		return nil, l, err
	}
	for _, l = range layouts[kind] {
		if t, err = file.Table(l.columns); err == nil && (l.fits == nil || l.fits(t)) {
			break
		}
	}
	if err != nil {
		return nil, l, err
	}
	if missing := slices.DeleteFunc(slices.Clone(l.needs), t.Has); len(missing) > 0 {
		return nil, l, t.Lacks(missing)
	}
	if len(t.Rows) == 0 {
		return nil, l, t.HeaderError(errors.New("there are no rows below the header"))
	}
	return t, l, nil
}

// Command returns the import, or the faults in its files.
func (b *Batch) Command() (*message.Import, error) {
	if len(b.faults) > 0 {
		return nil, table.JoinFaults(b.faults)
	}
	if err := b.options.CheckMapped(b.mapped); err != nil {
		return nil, err
	}
	for _, column := range slices.Sorted(maps.Keys(b.options.Defaults)) {
		if !b.columns[column] {
			return nil, fmt.Errorf("--set: these files have no use for %.40q", column)
		}
		// The currency of some securities must not also narrow a credit block to that currency.
		if needs, other := b.setNeeded[column], b.setUnasked[column]; needs != "" && other != "" {
			return nil, fmt.Errorf("--set: %s needs %s, but it would also change the meaning of rows in %s: put the column in %[1]s, or import the two apart", needs, column, other)
		}
	}
	for _, basket := range b.baskets.entries {
		if count := len(basket.item.ISINs); count > maxBasketSecurities {
			return nil, fmt.Errorf("%s: %s has %d securities, and a basket can have at most %d", basket.place, basket.subject, count, maxBasketSecurities)
		}
	}
	// A clearer comes before its clients. Interest falls due with the last fixing
	// of its period, so the earlier ones must be there by then.
	b.participants.sort(func(p *message.AddParticipant) int { return min(len(p.ClearsThrough), 1) })
	b.fixings.sort(func(f *message.SetFixing) int { return int(f.Date) })
	return &message.Import{
		Participants: b.participants.items(), Securities: b.securities.items(), Prices: b.prices.items(),
		Baskets: b.baskets.items(), Credit: b.credit.items(), Holidays: b.holidays.items(), Fixings: b.fixings.items(),
		Identifiers: b.identifiers.items(), ExchangeRates: b.exchangeRates.items(),
		Correct: b.options.Correct, Sketched: b.sketched,
	}, nil
}

// FitTo suits the batch's command to a venue's rule version. It asks for the old
// values where they can be had, and otherwise leaves out what the files did not ask for and the venue would refuse.
func (b *Batch) FitTo(version message.RuleVersion, command *message.Import) {
	if command.Compare = message.VersionOf(&message.Import{Compare: true}) <= version; command.Compare {
		b.isCompared = true
		return
	}
	if slices.ContainsFunc(command.Securities, func(s message.Security) bool { return s.Name != "" }) {
		b.notes = append(b.notes, "securities have no names until upgrade_rules is sent, so those in the files are left out")
	}
	command.Sketched = nil
	for i := range command.Securities {
		command.Securities[i].Name = ""
	}
}

// sources returns where each of the command's items came from, in their order.
func (b *Batch) sources() []source {
	return slices.Concat(b.participants.sources(), b.securities.sources(), b.prices.sources(),
		b.baskets.sources(), b.credit.sources(), b.holidays.sources(), b.fixings.sources(), b.identifiers.sources(), b.exchangeRates.sources())
}

func (b *Batch) sourceOf(row *table.Row, subject string) source {
	return source{kind: b.reading, place: row.Place(), subject: subject}
}

func (b *Batch) skip(row *table.Row, subject, reason string) {
	b.skipped = append(b.skipped, b.sourceOf(row, subject).skip(reason))
}
