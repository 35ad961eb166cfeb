package holiday

import (
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/aa"
	"github.com/rickar/cal/v2/au"
	"github.com/rickar/cal/v2/ca"
	"github.com/rickar/cal/v2/ch"
	"github.com/rickar/cal/v2/dk"
	"github.com/rickar/cal/v2/ecb"
	"github.com/rickar/cal/v2/gb"
	"github.com/rickar/cal/v2/jp"
	"github.com/rickar/cal/v2/no"
	"github.com/rickar/cal/v2/nz"
	"github.com/rickar/cal/v2/pl"
	"github.com/rickar/cal/v2/se"
	"github.com/rickar/cal/v2/us"
)

// The library lists public holidays. Settlement also stops on some other days,
// and goes on through a few of those.

var (
	christmasEve = yearly(time.December, 24)
	newYearsEve  = yearly(time.December, 31)
	sundayOnly   = &cal.Holiday{Observed: []cal.AltDay{{Day: time.Sunday, Offset: 1}}}
	toMonday     = &cal.Holiday{Observed: []cal.AltDay{{Day: time.Saturday, Offset: 2}, {Day: time.Sunday, Offset: 1}}}
)

var target = append([]*cal.Holiday{
	once(2001, time.December, 31), // the change to euro notes and coins
}, ecb.Holidays...)

var eurex = append([]*cal.Holiday{christmasEve, newYearsEve}, ecb.Holidays...)

var london = []*cal.Holiday{
	gb.NewYear, gb.GoodFriday, gb.EasterMonday, gb.EarlyMay, gb.SummerHoliday, gb.ChristmasDay, gb.BoxingDay,
	gb.SpringHoliday.Clone(&cal.Holiday{Except: []int{2002, 2012, 2022}}), // moved for each jubilee
	once(2002, time.June, 3), once(2002, time.June, 4),
	once(2012, time.June, 4), once(2012, time.June, 5),
	gb.SpringHoliday2022, gb.PlatinumJubilee, gb.VEDay, gb.CoronationDay,
	once(2011, time.April, 29),     // a royal wedding
	once(2022, time.September, 19), // the funeral of Elizabeth II
}

var usTreasuries = []*cal.Holiday{
	us.MlkDay, us.PresidentsDay, us.MemorialDay, us.IndependenceDay,
	us.LaborDay, us.ColumbusDay, us.ThanksgivingDay, us.ChristmasDay,
	us.NewYear.Clone(sundayOnly), us.VeteransDay.Clone(sundayOnly),
	since(2022, us.Juneteenth),
	{Func: goodFridayUnlessPayrolls},
	once(2001, time.September, 11), once(2001, time.September, 12), // the attacks on New York
	once(2004, time.June, 11),    // mourning for President Reagan
	once(2012, time.October, 30), // Hurricane Sandy
	once(2018, time.December, 5), // mourning for President Bush
}

var denmark = append([]*cal.Holiday{
	christmasEve, newYearsEve,
	{Func: cal.CalcEasterOffset, Offset: 40, StartYear: 2009}, // the day after Ascension
}, dk.Holidays...)

var sweden = []*cal.Holiday{
	se.Nyarsdagen, se.TrettondedagJul, se.Langfredagen, se.AnnandagPask, se.ForstaMaj, se.KristiHimmelsfardsdag,
	se.Midsommarafton, se.Julafton, se.Juldagen, se.AnnandagJul, se.Nyarsafton,
	aa.PentecostMonday.Clone(&cal.Holiday{EndYear: 2004}), since(2005, se.Nationaldagen),
}

var poland = []*cal.Holiday{
	pl.NewYear, pl.EasterMonday, pl.LabourDay, pl.ConstitutionDay, pl.CorpusChristi, pl.AssumptionBlessedVirginMary,
	pl.AllSaints, pl.NationalIndependenceDay, pl.ChristmasEve, pl.ChristmasDayOne, pl.ChristmasDayTwo,
	since(2011, pl.ThreeKings),
	once(2018, time.November, 12), // the centenary of independence
}

var sydney = append([]*cal.Holiday{
	{Func: cal.CalcWeekdayOffset, Month: time.August, Weekday: time.Monday, Offset: 1}, // the bank holiday
	// New South Wales has given a weekday for Anzac Day only in some years.
	au.AnzacDay.Clone(sundayOnly).Clone(&cal.Holiday{EndYear: 2010}),
	once(2011, time.April, 26), // Anzac Day was Easter Monday
	au.AnzacDayActWa.Clone(&cal.Holiday{StartYear: 2026, EndYear: 2027}),
}, au.HolidaysNSW...)

var zurich = []*cal.Holiday{
	ch.Neujahr, ch.Berchtoldstag, ch.Karfreitag, ch.Ostermontag, ch.TagderArbeit, ch.Auffahrt, ch.Pfingstmontag,
	ch.Bundesfeiertag, ch.Weihnachtstag, ch.ZweiterWeihnachtsfeiertag,
}

var toronto = []*cal.Holiday{
	gb.NewYear, gb.ChristmasDay, gb.BoxingDay, // which move off a weekend as they do in London
	ca.GoodFriday, ca.VictoriaDay, ca.CivicDay, ca.LabourDay, ca.ThanksgivingDay,
	ca.CanadaDay.Clone(toMonday), ca.RemembranceDay.Clone(toMonday), since(2021, ca.NationalDayForTruthAndReconciliation.Clone(toMonday)),
	{Func: cal.CalcWeekdayOffset, Month: time.February, Weekday: time.Monday, Offset: 3, StartYear: 2008}, // Family Day
}

var tokyo = append([]*cal.Holiday{
	yearly(time.January, 2), yearly(time.January, 3), newYearsEve, {Func: betweenSeptemberHolidays},
}, jp.Holidays...)

var oslo = append([]*cal.Holiday{since(2002, christmasEve)}, no.Holidays...)

var newZealand = append([]*cal.Holiday{
	{Func: cal.CalcWeekdayFrom, Month: time.January, Day: 19, Weekday: time.Monday, Offset: 1}, // Wellington's anniversary
}, nz.Holidays...)

// betweenSeptemberHolidays closes Japan on a lone day between two holidays. The library stops at 2032.
func betweenSeptemberHolidays(_ *cal.Holiday, year int) time.Time {
	aged, _ := jp.RespectForTheAgedDay.Calc(year)
	if equinox, _ := jp.AutumnalEquinoxDay.Calc(year); year > 2032 && equinox.Day() == aged.Day()+2 {
		return aged.AddDate(0, 0, 1)
	}
	return time.Time{}
}

// goodFridayUnlessPayrolls leaves the bond market open on a Good Friday that is
// the first Friday of April, when the employment report comes out.
func goodFridayUnlessPayrolls(_ *cal.Holiday, year int) time.Time {
	if day, _ := aa.GoodFriday.Calc(year); day.Day() > 7 {
		return day
	}
	return time.Time{}
}

func yearly(month time.Month, day int) *cal.Holiday {
	return &cal.Holiday{Func: cal.CalcDayOfMonth, Month: month, Day: day}
}

func once(year int, month time.Month, day int) *cal.Holiday {
	return yearly(month, day).Clone(&cal.Holiday{StartYear: year, EndYear: year})
}

func since(year int, rule *cal.Holiday) *cal.Holiday {
	return rule.Clone(&cal.Holiday{StartYear: year})
}
