package recorder

import (
	"bytes"
	"slices"
	"sync"
	"time"

	"github.com/klauspost/compress/zstd"
)

const (
	// lookBack is how far in the past a session can start.
	lookBack = 30 * time.Minute
	// keptFor is a little longer, so that the oldest moment on offer is still there when somebody takes it.
	keptFor = lookBack + time.Minute
	// maxHistory is reached in less time only by a line that is faster than 115200 baud, or is full of noise.
	maxHistory = 16 << 20
	blockSize  = 48 << 10
)

// history holds the newest inputs, compressed, in memory alone. Only the loop's goroutine touches it.
type history struct {
	blocks []*block // oldest first
	size   int      // of their packed bytes
	last   *block   // the newest, which stays when it has been dropped from blocks

	open    block
	writer  inputWriter
	packer  *zstd.Encoder
	scratch []byte

	counts lineCounts // the last that were kept
	stamp  time.Time  // of the newest epoch
	driven time.Duration
}

// block is some seconds of inputs. Once it is in a history only next changes, so any goroutine may read the rest.
type block struct {
	packed           []byte
	began            moment    // from which its inputs' times count
	earliest, latest time.Time // of its points' stamps; zero if there are none

	// Its age is told by two clocks, because bytes may come faster than they were made.
	closedAt time.Time
	driven   time.Duration

	next *block
}

func newHistory() *history {
	packer, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), // these options are valid
		zstd.WithWindowSize(64<<10), zstd.WithLowerEncoderMem(true), zstd.WithEncoderCRC(false))
	return &history{last: &block{}, packer: packer}
}

var unpacker = sync.OnceValue(func() *zstd.Decoder {
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true)) // these options are valid
	return decoder
})

func (h *history) add(in *input) {
	switch in.kind {
	case inputCounts:
		if none := (lineCounts{}); in.counts == none && h.counts == none {
			return // which is nearly always
		}
		h.counts = in.counts
	case inputPoint:
		h.noteStamp(in.point)
	case inputRaw, inputEpoch, inputEvent:
	}
	if len(h.writer.bytes) == 0 {
		h.open.began, h.writer.before = in.moment, in.moment
	}
	h.writer.write(in)
	if len(h.writer.bytes) >= blockSize {
		h.closeBlock()
	}
}

func (h *history) noteStamp(p arrived) {
	if !p.newStamp || !p.Time.Valid {
		return
	}
	stamp := p.Time.Value.UTC
	if step := stamp.Sub(h.stamp); step > 0 && step <= time.Second { // a wrong stamp must not age the rest
		h.driven += step
	}
	h.stamp = stamp
	if h.open.earliest.IsZero() || stamp.Before(h.open.earliest) {
		h.open.earliest = stamp
	}
	if stamp.After(h.open.latest) {
		h.open.latest = stamp
	}
}

func (h *history) closeBlock() {
	if len(h.writer.bytes) == 0 {
		return
	}
	closed := h.open
	h.scratch = h.packer.EncodeAll(h.writer.bytes, h.scratch[:0])
	closed.packed, closed.closedAt, closed.driven = bytes.Clone(h.scratch), time.Now(), h.driven
	h.open, h.writer.bytes = block{}, h.writer.bytes[:0]

	h.blocks, h.size = append(h.blocks, &closed), h.size+len(closed.packed)
	h.last.next = &closed
	h.last = &closed
	h.forget()
}

// forget drops what is too old, or too much. It also closes a block that a quiet receiver has left open, so that this ages too.
func (h *history) forget() {
	if len(h.writer.bytes) > 0 && time.Since(h.open.began.monotonic) > time.Minute {
		h.closeBlock()
	}
	for len(h.blocks) > 0 {
		oldest := h.blocks[0]
		if h.size <= maxHistory && time.Since(oldest.closedAt) <= keptFor && h.driven-oldest.driven <= keptFor {
			return
		}
		h.blocks, h.size = slices.Delete(h.blocks, 0, 1), h.size-len(oldest.packed)
	}
}

// earliest returns the stamp from which on the history is whole, or zero if it has dropped nothing for want of room.
func (h *history) earliest() time.Time {
	if h.size < maxHistory/2 {
		return time.Time{}
	}
	return h.blocks[len(h.blocks)/32].earliest // a little way in, because the oldest blocks are about to go
}

// snapshot returns all that is held, and the block that whatever comes later will follow.
func (h *history) snapshot() (blocks []*block, last *block) {
	h.closeBlock()
	return slices.Clone(h.blocks), h.last
}

// after returns all that has come since a snapshot.
func (h *history) after(last *block) (blocks []*block) {
	h.closeBlock()
	for b := last.next; b != nil; b = b.next {
		blocks = append(blocks, b)
	}
	return blocks
}

// inputs yields the block's inputs. Each is valid only until the next.
func (b *block) inputs(yield func(*input) bool) {
	unpacked, _ := unpacker().DecodeAll(b.packed, nil) // it was packed by this process
	reader := inputReader{bytes: unpacked, before: b.began}
	for len(reader.bytes) > 0 {
		if !yield(reader.read()) {
			return
		}
	}
}
