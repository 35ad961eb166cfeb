package unit

// Scale is the integer that stands for 1 in a Rate, a Price or a Level.
const Scale = 10_000_000_000

// The largest magnitudes of a Rate and a Price, and so of a Level.
const (
	MaxRate  Rate  = 100_000 * Scale
	MaxPrice Price = 100_000 * Scale
)

var levelFormat = format{places: 10, least: -int64(MaxRate), most: int64(MaxRate)}

// Rate is a percentage with ten decimal places: a repo rate, a coupon or a
// haircut. It can be zero or negative.
type Rate int64

// ParseRate reads a percentage such as "-0.125".
func ParseRate(text string) (Rate, error) { return parseAs[Rate](levelFormat, text) }

// Check reports a value that ParseRate would refuse.
func (r Rate) Check() error {
	if -MaxRate <= r && r <= MaxRate { // spares an order the call
		return nil
	}
	return levelFormat.check(int64(r))
}

// String returns the shortest exact decimal.
func (r Rate) String() string { return levelFormat.text(int64(r)) }

// MarshalText writes the shortest exact decimal.
func (r Rate) MarshalText() ([]byte, error) { return levelFormat.write(int64(r)), nil }

// UnmarshalText is ParseRate.
func (r *Rate) UnmarshalText(text []byte) error { return store(r, ParseRate, text) }

// Price is an amount per 100 nominal with ten decimal places. Accrued interest
// is a Price too, and is negative ex-dividend.
type Price int64

// ParsePrice reads a price such as "110.5".
func ParsePrice(text string) (Price, error) { return parseAs[Price](levelFormat, text) }

// Check reports a value that ParsePrice would refuse.
func (p Price) Check() error {
	if -MaxPrice <= p && p <= MaxPrice { // spares an order the call
		return nil
	}
	return levelFormat.check(int64(p))
}

// String returns the shortest exact decimal.
func (p Price) String() string { return levelFormat.text(int64(p)) }

// MarshalText writes the shortest exact decimal.
func (p Price) MarshalText() ([]byte, error) { return levelFormat.write(int64(p)), nil }

// UnmarshalText is ParsePrice.
func (p *Price) UnmarshalText(text []byte) error { return store(p, ParsePrice, text) }

// Level is a Rate or a Price, whichever a book is quoted in. Both convert to
// it unchanged.
type Level int64

// ParseLevel reads a rate or a price.
func ParseLevel(text string) (Level, error) { return parseAs[Level](levelFormat, text) }

// Check reports a value that ParseLevel would refuse.
func (l Level) Check() error { return levelFormat.check(int64(l)) }

// String returns the shortest exact decimal.
func (l Level) String() string { return levelFormat.text(int64(l)) }

// MarshalText writes the shortest exact decimal.
func (l Level) MarshalText() ([]byte, error) { return levelFormat.write(int64(l)), nil }

// UnmarshalText is ParseLevel.
func (l *Level) UnmarshalText(text []byte) error { return store(l, ParseLevel, text) }
