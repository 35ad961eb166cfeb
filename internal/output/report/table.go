package report

import (
	"encoding/binary"
	"errors"

	"github.com/tenor/tenor/internal/output/spool"
	"github.com/tenor/tenor/message"
)

// Table is a report's rows. Every cell is already text, so the three formats cannot disagree.
//
// A row is written once it can change no more, and waits in a spool, not in memory. Nothing
// is printed until the whole journal has been replayed and found sound.
type Table struct {
	// Warning says why the figures may yet change, or is empty.
	Warning string

	columns []column
	rows    spool.Spool
	market  message.Market  // if set, other markets' rows are left out
	command message.Command // that the rows make up, if they do
	// hasRevisions says that of rows in a run with the same first cell, only the first stands.
	hasRevisions bool
	lookups      []lookup

	// draft is the row being written. Its first cell takes whatever names no column.
	draft   []string
	places  [128][]int // in draft, by the hash of a column's name
	encoded []byte
}

type column struct {
	name string
	kind kind
}

type kind uint8

const (
	words   kind = iota
	exact        // a decimal, which JSON quotes as it does in events
	literal      // a whole number, true or false
)

func columns(kind kind, names ...string) (all []column) {
	for _, name := range names {
		all = append(all, column{name, kind})
	}
	return all
}

func newTable(columns []column) *Table {
	t := &Table{columns: columns, draft: make([]string, 1+len(columns))}
	for i, c := range columns {
		alike := t.placesLike(c.name)
		*alike = append(*alike, 1+i)
	}
	return t
}

// placesLike hashes only a name's size and ends, since it is asked for every cell.
func (t *Table) placesLike(name string) *[]int {
	if name == "" {
		return &t.places[0]
	}
	return &t.places[(len(name)*31+int(name[0])*7+int(name[len(name)-1]))%len(t.places)]
}

// placeOf returns 0 for a name that is no column's.
func (t *Table) placeOf(name string) int {
	for _, place := range *t.placesLike(name) {
		if t.columns[place-1].name == name {
			return place
		}
	}
	return 0
}

// rank places a row in its table. Ranks compare as bytes, and rows of one rank stay as they were written.
type rank []byte

// asWritten is the rank of every row in a table that needs no sorting.
var asWritten rank

func (r rank) then(number uint64) rank { return binary.BigEndian.AppendUint64(r, number) }

// rankBy orders the draft by its text in some columns.
func (t *Table) rankBy(names ...string) (r rank) {
	for _, name := range names {
		r = append(append(r, t.draft[t.placeOf(name)]...), 0)
	}
	return r
}

// set writes one cell of the draft.
func (t *Table) set(name, cell string) { t.draft[t.placeOf(name)] = cell }

func (t *Table) setAll(cells row) {
	for name, cell := range cells {
		t.set(name, cell)
	}
}

// finish makes the draft a row, and starts an empty one. A row is stored as the column, size and text of each cell.
func (t *Table) finish(at rank) {
	b, cells := t.encoded[:0], t.draft[1:]
	for i, cell := range cells {
		if cell != "" {
			b = append(binary.AppendUvarint(append(b, byte(i)), uint64(len(cell))), cell...)
		}
	}
	clear(cells)
	t.encoded = b
	t.rows.Add(at, b)
}

func (t *Table) add(rows ...row) {
	for _, r := range rows {
		t.setAll(r)
		t.finish(asWritten)
	}
}

var errGarbled = errors.New("a row was altered in its temporary file")

// each visits the rows in order. It uses the list of cells again.
func (t *Table) each(visit func(cells []string) error) error {
	cells, market := make([]string, len(t.columns)), t.placeOf("market")-1
	return t.rows.Each(func(encoded []byte) error {
		before := cells[0]
		clear(cells)
		for whole, at := string(encoded), 0; at < len(whole); {
			column := int(whole[at])
			size, used := binary.Uvarint(encoded[at+1:])
			at += 1 + used
			if column >= len(cells) || used <= 0 || size > uint64(len(whole)-at) {
				return errGarbled
			}
			cells[column] = whole[at : at+int(size)]
			at += int(size)
		}
		if t.hasRevisions && cells[0] == before {
			return nil
		}
		if t.market != "" && (market < 0 || cells[market] != string(t.market)) {
			return nil
		}
		t.complete(cells)
		return visit(cells)
	})
}

// Close gives back the space that the rows take.
func (t *Table) Close() error { return t.rows.Close() }
