package book

import "github.com/tenor/tenor/internal/venue/prefetch"

// UseHugePages asks Linux to move the pool's large tables, as they are now, onto huge pages.
// That speeds up a pool whose orders far outgrow the cache, and changes no result. It can take
// seconds on a virtual machine, so a pool never does it by itself: call it at a quiet moment.
func (p *Pool) UseHugePages() {
	p.orders.useHugePages()
	p.orders.queued.useHugePages()
	p.orders.listed.useHugePages()
	p.levels.useHugePages()
	p.index.buckets.useHugePages()
}

func (t *table[R, T]) useHugePages() {
	if len(t.whole) > mostCopied {
		prefetch.HugePages(t.whole)
	}
	for _, chunk := range t.chunks {
		prefetch.HugePages(chunk[:])
	}
}
