package refdata

import (
	"fmt"
	"strings"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var holidayLayout = layout{readRow: (*Batch).readHoliday, columns: []table.Column{
	{Name: "calendar"},
	{Name: "date", Kind: table.Date, Aliases: []string{"holiday_date"}},
}}

func (b *Batch) readHoliday(row *table.Row) {
	row.Require("calendar", "date")
	day := message.Holiday{Calendar: code[message.Calendar](row, "calendar"), Date: row.Date("date")}
	b.holidays.add(b, row, fmt.Sprintf("%s %s", day.Calendar, day.Date), day, &message.AddHolidays{Calendar: day.Calendar, Dates: []unit.Date{day.Date}})
}

var (
	dayColumn       = table.Column{Name: "date", Kind: table.PastDate, Aliases: []string{"fixing_date"}, Fallbacks: []string{"time_period"}}
	rateIndexColumn = table.Column{Name: "rate_index", Aliases: []string{"index"}}
	rateColumn      = table.Column{Name: "rate", Kind: table.Rate, Aliases: []string{"fixing", "obs_value"}}
)

var fixingLayout = layout{readRow: (*Batch).readFixing, columns: []table.Column{rateIndexColumn, dayColumn, rateColumn}}

func (b *Batch) readFixing(row *table.Row) {
	row.Require("rate_index")
	b.addFixing(row, table.Parse(row, "rate_index", parseRateIndex), "rate")
}

func (b *Batch) addFixing(row *table.Row, index message.RateIndex, rateColumn string) {
	row.Require("date")
	fixing := message.SetFixing{RateIndex: index, Date: row.Date("date"), Rate: table.Parse(row, rateColumn, unit.ParseRate)}
	subject := fmt.Sprintf("%s %s", fixing.RateIndex, fixing.Date)
	if row.Err() == nil && row.Text(rateColumn) == "" {
		b.skip(row, subject, "it has no rate")
		return
	}
	b.fixings.add(b, row, subject, fixing, &fixing)
}

// publishedFixingLayout is the ECB's data portal and the Bank of England's database, whose headers name the series.
var publishedFixingLayout = layout{
	readRow: (*Batch).readPublishedFixing, published: true,
	fits: func(t *table.Table) bool { return !t.Has("rate") && (t.InHeader("estr") || t.InHeader("sonia")) },
	columns: []table.Column{
		optional(rateIndexColumn), dayColumn, optional(rateColumn),
		{Name: "estr", Kind: table.Rate, Aliases: []string{"€STR", "ester"}, Series: "EST.B.EU000A2X2A25.WT", Optional: true},
		{Name: "sonia", Kind: table.Rate, Series: "IUDSOIA", Optional: true},
	},
}

func (b *Batch) readPublishedFixing(row *table.Row) {
	given := table.Parse(row, "rate_index", parseRateIndex)
	for _, index := range []message.RateIndex{message.ESTR, message.SONIA} {
		column := strings.ToLower(index.String())
		switch {
		case !row.InHeader(column):
		case given != 0 && given != index:
			row.Fail("rate_index", fmt.Errorf("it is %s, but the header says that the file has %s", given, index))
		default:
			b.addFixing(row, index, column)
		}
	}
}

func parseRateIndex(text string) (message.RateIndex, error) {
	switch table.Key(text) {
	case "estr", "str", "ester", "eurostr": // Key drops the sign from €STR
		return message.ESTR, nil
	case "sonia":
		return message.SONIA, nil
	}
	return 0, fmt.Errorf("%.40q is not ESTR or SONIA", text)
}
