package unit

// MaxFactor is the largest Factor.
const MaxFactor Factor = 1_000 * Scale

var factorFormat = format{places: 10, least: 1, most: int64(MaxFactor)}

// Factor is a positive multiplier with ten decimal places, such as a bond's
// inflation index ratio. Scale stands for 1, and the zero Factor for none.
type Factor int64

// ParseFactor reads a multiplier such as "1.23456".
func ParseFactor(text string) (Factor, error) {
	f, err := parseAs[Factor](factorFormat, text)
	if err != nil {
		return 0, err
	}
	return f, f.Check() // parsing lets any zero through
}

// Check reports a value that ParseFactor would refuse.
func (f Factor) Check() error { return factorFormat.check(int64(f)) }

// String returns the shortest exact decimal.
func (f Factor) String() string { return factorFormat.text(int64(f)) }

// MarshalText writes the shortest exact decimal.
func (f Factor) MarshalText() ([]byte, error) { return factorFormat.write(int64(f)), nil }

// UnmarshalText is ParseFactor.
func (f *Factor) UnmarshalText(text []byte) error { return store(f, ParseFactor, text) }
