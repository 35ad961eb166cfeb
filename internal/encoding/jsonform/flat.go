package jsonform

import "strings"

// scanFlat reads in one pass the kind of object that nearly every command is: one of plain
// ASCII text, numbers without exponents, true and false. It leaves any other to parseAny,
// and with it the naming of every fault.
func scanFlat(text string, room []member) (o Object, ok bool) {
	o.members = room
	at := 0
	for opener := byte('{'); byteAt(text, at) == opener; opener = ',' {
		key := afterSpaces(text, at+1)
		keyEnd := afterQuoted(text, key)
		colon := afterSpaces(text, keyEnd)
		if keyEnd == key || byteAt(text, colon) != ':' {
			return Object{}, false
		}
		value := afterSpaces(text, colon+1)
		if at = afterQuoted(text, value); at == value {
			at = afterBare(text, value)
		}
		if at == value {
			return Object{}, false
		}
		o.members = append(o.members, member{text[key+1 : keyEnd-1], raw(text[value:at])})
	}
	return o, at != 0 && byteAt(text, at) == '}' && afterSpaces(text, at+1) == len(text)
}

// byteAt returns 0 at the end.
func byteAt(text string, at int) byte {
	if uint(at) < uint(len(text)) {
		return text[at]
	}
	return 0
}

// Each of these returns the end of what starts at from, or from itself if that is something else.

func afterSpaces(text string, from int) int {
	for byteAt(text, from) == ' ' {
		from++
	}
	return from
}

func afterQuoted(text string, from int) int {
	if byteAt(text, from) != '"' {
		return from
	}
	at := from + 1
	for uint(at) < uint(len(text)) && !special[text[at]] {
		at++
	}
	if byteAt(text, at) != '"' {
		return from
	}
	return at + 1
}

func afterBare(text string, from int) int {
	for _, word := range [...]string{"true", "false"} {
		if byteAt(text, from) == word[0] && strings.HasPrefix(text[from:], word) {
			return from + len(word)
		}
	}
	whole := from
	if byteAt(text, whole) == '-' {
		whole++
	}
	point := afterDigits(text, whole)
	if point == whole || point > whole+1 && text[whole] == '0' {
		return from
	}
	if byteAt(text, point) != '.' {
		return point
	}
	if end := afterDigits(text, point+1); end > point+1 {
		return end
	}
	return from
}

func afterDigits(text string, from int) int {
	for isDigit(byteAt(text, from)) {
		from++
	}
	return from
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
