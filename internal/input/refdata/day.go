package refdata

import (
	"fmt"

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

var fixingLayout = layout{readRow: (*Batch).readFixing, columns: []table.Column{
	{Name: "rate_index", Aliases: []string{"index"}},
	{Name: "date", Kind: table.Date, Aliases: []string{"fixing_date", "time_period"}},
	{Name: "rate", Kind: table.Percent, Aliases: []string{"fixing", "obs_value"}},
}}

func (b *Batch) readFixing(row *table.Row) {
	row.Require("rate_index", "date")
	fixing := message.SetFixing{
		RateIndex: table.Parse(row, "rate_index", parseRateIndex), Date: row.Date("date"), Rate: table.Parse(row, "rate", unit.ParseRate),
	}
	subject := fmt.Sprintf("%s %s", fixing.RateIndex, fixing.Date)
	if row.Err() == nil && row.Text("rate") == "" {
		b.skip(row, subject, "it has no rate")
		return
	}
	b.fixings.add(b, row, subject, fixing, &fixing)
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
