package unit_test

import (
	"fmt"
	"time"

	"github.com/tenor/tenor/unit"
)

func Example() {
	rate, cash := unit.Rate(195*unit.Scale/100), unit.Cash(1250)
	fmt.Println(rate, rate-2*unit.Scale, cash*3)
	// Output: 1.95 -0.05 37.50
}

// A number is read exactly, or not at all.
func ExampleParseRate() {
	fmt.Println(unit.ParseRate("-0.1250"))
	_, err := unit.ParseRate("2.00000000001")
	fmt.Println(err)
	// Output:
	// -0.125 <nil>
	// 2.00000000001 has more than 10 decimal places
}

func ExampleDate() {
	start, end := unit.DateOf(2028, time.February, 28), unit.DateOf(2028, time.March, 6)
	fmt.Println(start+1, int(end-start), end.Weekday())
	fmt.Println(start.Midnight().Add(9 * time.Hour))
	// Output:
	// 2028-02-29 7 Monday
	// 2028-02-28T09:00:00Z
}
