package reference

import (
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
)

// This file has its own tables. Unicode's change with the Go release, and a journal must always replay alike.

type runeRange struct{ first, last rune }

var (
	// unseen take no room of their own: joiners, fillers, selectors, tags, and accents apart from their letters.
	unseen = []runeRange{
		{0xad, 0xad}, {0x300, 0x36f}, {0x61c, 0x61c}, {0x115f, 0x1160}, {0x17b4, 0x17b5}, {0x180b, 0x180f}, {0x200b, 0x200f},
		{0x2060, 0x206f}, {0x3164, 0x3164}, {0xfe00, 0xfe0f}, {0xfeff, 0xfeff}, {0xffa0, 0xffa0}, {0xfff0, 0xfffc},
		{0x1bca0, 0x1bca3}, {0x1d173, 0x1d17a}, {0xe0000, 0xe0fff},
	}
	oddSpaces = []runeRange{{0xa0, 0xa0}, {0x1680, 0x1680}, {0x2000, 0x200a}, {0x202f, 0x202f}, {0x205f, 0x205f}, {0x2800, 0x2800}, {0x3000, 0x3000}}
)

func isIn(ranges []runeRange, r rune) bool {
	return slices.ContainsFunc(ranges, func(in runeRange) bool { return r >= in.first && r <= in.last })
}

// twins gives a plain character, and then those of Greek, Cyrillic and the symbols that are drawn like it.
var twins = []string{
	"A\u0391\u0410", "B\u0392\u0412", "C\u03f9\u0421\u216d", "D\u216e", "E\u0395\u0415", "F\u03dc", "G\u050c", "H\u0397\u041d",
	"Il\u0399\u0406\u04c0\u04cf\u01c0\u2160\u217c", "J\u037f\u0408", "K\u039a\u041a\u212a", "L\u216c", "M\u039c\u041c\u216f", "N\u039d",
	"O\u039f\u041e\u0555", "P\u03a1\u0420", "Q\u051a", "S\u0405", "T\u03a4\u0422", "V\u0474\u2164", "W\u051c", "X\u03a7\u0425\u2169",
	"Y\u03a5\u0423\u04ae", "Z\u0396", "a\u0251\u03b1\u0430", "c\u03f2\u0441\u217d", "d\u0501\u217e", "e\u0435", "g\u0261", "h\u04bb",
	"i\u0131\u03b9\u0456\u2170", "j\u03f3\u0458", "k\u03ba\u043a", "m\u217f", "o\u03bf\u043e\u0585", "p\u03c1\u0440", "q\u051b", "s\u0455",
	"u\u03c5\u057d", "v\u03bd\u0475\u2174", "w\u051d", "x\u0445\u2179", "y\u0443\u04af", "3\u0417", "Å\u212b", "Ä\u04d2", "Ë\u0401", "Ï\u03aa\u0407",
	"Ö\u04e6", "ä\u04d3", "è\u0450", "ë\u0451", "ï\u0457", "ö\u04e7", "ó\u03cc", "-\u2010\u2011\u2012\u2013\u2014\u2212", "'`\u00b4\u02bc\u2018\u2019\u2032",
}

// plainRune returns what a character looks like, or -1 if it looks like nothing.
func plainRune(r rune) rune {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	switch {
	case r <= '~' && r != 'l' && r != '`':
		return r
	case isIn(unseen, r):
		return -1
	case isIn(oddSpaces, r):
		return ' '
	case r >= 0xff01 && r <= 0xff5e: // full width
		return plainRune(r - 0xff01 + '!')
	case r >= 0x1d400 && r <= 0x1d6a3: // the alphabets of mathematics
		return plainRune(rune(letters[int(r-0x1d400)%len(letters)]))
	}
	for _, group := range twins {
		if strings.ContainsRune(group, r) {
			return []rune(group)[0]
		}
	}
	return r
}

// Look is equal for two names that a reader would take for one.
type Look string

// LookOf returns a name's Look.
func LookOf[Name ~string](name Name) Look {
	return Look(strings.Join(strings.FieldsFunc(strings.Map(plainRune, string(name)), func(r rune) bool { return r == ' ' }), " "))
}

// CheckNewName refuses a name that does not show all that it holds. An empty one is one that was not given.
func (p *Part) CheckNewName(name string) refuse.Refusal {
	if !p.k.Has(rules.NamesReadAsTheyAre) {
		return refuse.None
	}
	for _, r := range name {
		if r > '~' && (isIn(unseen, r) || isIn(oddSpaces, r)) {
			return refuse.Value(cause.NameHidesCharacter, name, int(r), 0)
		}
	}
	if strings.Trim(name, " ") != name {
		return refuse.Name(cause.NamePadded, name)
	}
	return refuse.None
}
