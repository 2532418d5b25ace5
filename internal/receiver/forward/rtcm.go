package forward

import "slices"

// An RTCM 3 frame is a mark, six zero bits, the payload's length in ten bits, the payload, and a CRC-24Q.
const (
	rtcmMark     = 0xD3
	rtcmHeader   = 3
	rtcmCRC      = 3
	longestFrame = rtcmHeader + 1023 + rtcmCRC
)

// frameFinder picks the whole RTCM 3 frames out of whatever is written to it.
type frameFinder struct {
	onFrame func(frame []byte)
	tail    []byte // in which a frame may have begun
}

// Write tries every start, and not only the earliest. A stray byte that looks like the
// start of a long frame would otherwise hold back the true frames after it.
func (f *frameFinder) Write(piece []byte) (int, error) {
	seen := len(f.tail)
	f.tail = append(f.tail, piece...)
	data, used := f.tail, 0
	for start := 0; start+rtcmHeader <= len(data); start++ {
		if start < used || data[start] != rtcmMark || data[start+1] > 3 {
			continue
		}
		end := start + rtcmHeader + int(data[start+1])<<8 + int(data[start+2]) + rtcmCRC
		if end > seen && end <= len(data) && crc24q(data[start:end]) == 0 {
			f.onFrame(data[start:end])
			used = end
		}
	}
	f.tail = slices.Delete(data, 0, max(used, len(data)-longestFrame))
	return len(piece), nil
}

// crc24q is zero for bytes that end in their own right CRC.
func crc24q(data []byte) (crc uint32) {
	const polynomial = 0x1864CFB
	for _, b := range data {
		crc ^= uint32(b) << 16
		for range 8 {
			crc <<= 1
			if crc&(1<<24) != 0 {
				crc ^= polynomial
			}
		}
	}
	return crc
}
