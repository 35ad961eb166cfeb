package history

import "sync/atomic"

const parcels, parcelBytes = 4, 256 << 10

// relay carries applied commands to a visitor on its own goroutine, in a few parcels that go round.
type relay struct {
	filling     *parcel
	full, empty chan *parcel
	failed      atomic.Pointer[error]
	done        chan struct{}
}

type parcel struct {
	commands []Applied
	data     []byte // their records and events
}

func startRelay(visit func(Applied) error) *relay {
	r := &relay{filling: new(parcel), full: make(chan *parcel, parcels), empty: make(chan *parcel, parcels), done: make(chan struct{})}
	for range parcels - 1 {
		r.empty <- new(parcel)
	}
	go r.deliver(visit)
	return r
}

func (r *relay) deliver(visit func(Applied) error) {
	defer close(r.done)
	for p := range r.full {
		for i := 0; i < len(p.commands) && r.failure() == nil; i++ {
			if err := visit(p.commands[i]); err != nil {
				r.failed.Store(new(err))
			}
		}
		p.commands, p.data = p.commands[:0], p.data[:0]
		r.empty <- p
	}
}

// add copies a command, and waits if the visitor has every other parcel.
func (r *relay) add(a Applied) {
	p := r.filling
	a.Record, a.Events = p.keep(a.Record), p.keep(a.Events)
	p.commands = append(p.commands, a)
	if len(p.data) >= parcelBytes {
		r.full <- p
		r.filling = <-r.empty
	}
}

func (p *parcel) keep(b []byte) []byte {
	from := len(p.data)
	p.data = append(p.data, b...)
	return p.data[from:len(p.data):len(p.data)]
}

// failure returns the visitor's error, once there is one.
func (r *relay) failure() error {
	if err := r.failed.Load(); err != nil {
		return *err
	}
	return nil
}

// finish waits until the visitor has had every command, or has failed.
func (r *relay) finish() error {
	r.full <- r.filling
	close(r.full)
	<-r.done
	return r.failure()
}
