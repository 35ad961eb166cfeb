package fix

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math/big"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
)

// record is anything stored. Its code method lists its fields once, for reading and writing alike.
// A field may be added at the end of a list only with a new formatVersion.
type record interface{ code(*codec) }

// binaryMark begins a record. Format 1 wrote JSON, which is still read, by the fields' names.
const binaryMark = 2

var errDamaged = errors.New("a record is damaged")

func appendRecord(b []byte, r record) []byte {
	c := codec{data: append(b, binaryMark)}
	r.code(&c)
	return c.data
}

func readRecord(data []byte, into record) error {
	if len(data) == 0 || data[0] != binaryMark {
		return json.Unmarshal(data, into)
	}
	c := codec{reading: true, data: data[1:]}
	if into.code(&c); c.damaged || len(c.data) != 0 {
		return errDamaged
	}
	return nil
}

type codec struct {
	reading, damaged bool
	data             []byte
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

func codeNumber[N integer](c *codec, n *N) {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, uint64(*n))
		return
	}
	value, size := binary.Uvarint(c.data)
	*n, c.data, c.damaged = N(value), c.data[max(size, 0):], c.damaged || size <= 0
}

// count codes the length of something that takes at least a byte for each.
func (c *codec) count(n int) int {
	if codeNumber(c, &n); c.reading && (n < 0 || n > len(c.data)) {
		c.damaged = true
		return 0
	}
	return n
}

func codeText[T ~string](c *codec, text *T) {
	if size := c.count(len(*text)); c.reading {
		*text, c.data = T(c.data[:size]), c.data[size:]
	} else {
		c.data = append(c.data, *text...)
	}
}

func (c *codec) flag(set *bool) {
	var n uint8
	if *set {
		n = 1
	}
	codeNumber(c, &n)
	*set = n != 0
}

func (c *codec) big(n *big.Int) {
	text, negative := string(n.Bytes()), n.Sign() < 0
	codeText(c, &text)
	if c.flag(&negative); c.reading {
		if n.SetBytes([]byte(text)); negative {
			n.Neg(n)
		}
	}
}

func codeList[T any](c *codec, list *[]T, each func(*T)) {
	if count := c.count(len(*list)); c.reading {
		*list = make([]T, count)
	}
	for at := range *list {
		each(&(*list)[at])
	}
}

func codeByTag[M ~map[tag.Tag]V, V any](c *codec, all *M, each func(*codec, V) V) {
	count := c.count(len(*all))
	if !c.reading {
		for t, value := range *all {
			codeNumber(c, &t)
			each(c, value)
		}
		return
	}
	*all = make(M, count)
	for range count {
		var t tag.Tag
		var value V
		codeNumber(c, &t)
		(*all)[t] = each(c, value)
	}
}

func (c *codec) fields(f *fields) {
	codeByTag(c, f, func(c *codec, value string) string {
		codeText(c, &value)
		return value
	})
}

func (c *codec) body(b *body) {
	codeText(c, &b.Type)
	c.fields(&b.Fields)
	codeByTag(c, &b.Groups, func(c *codec, entries []fields) []fields {
		codeList(c, &entries, c.fields)
		return entries
	})
}

func (c *codec) optionalBody(b **body) {
	has := *b != nil
	if c.flag(&has); has && c.reading {
		*b = new(body)
	}
	if has {
		c.body(*b)
	}
}
