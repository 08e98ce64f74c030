package mesh

import (
	"bufio"
	"encoding/binary"
	"io"
	"time"
)

// An envelope is the frame's length in 4 bytes, its send time in 8 bytes of Unix nanoseconds, and the frame.
const envelopeBytes = 4 + 8

// writeEnvelope leaves any error in the writer, for Flush to return.
func writeEnvelope(w *bufio.Writer, frame Outgoing) {
	header := binary.BigEndian.AppendUint32(w.AvailableBuffer(), uint32(len(frame.Bytes)))
	_, _ = w.Write(binary.BigEndian.AppendUint64(header, uint64(frame.Sent.UnixNano())))
	_, _ = w.Write(frame.Bytes)
}

// readEnvelope skips an oversized frame and keeps the stream, so that the frames behind it still count.
func readEnvelope(r *bufio.Reader, maxFrameBytes int, buffers *stock) (frame Incoming, err error) {
	header, err := r.Peek(envelopeBytes)
	if err != nil {
		return frame, err
	}
	size := int64(binary.BigEndian.Uint32(header))
	frame.Sent = time.Unix(0, int64(binary.BigEndian.Uint64(header[4:])))
	_, _ = r.Discard(envelopeBytes)
	if size > int64(maxFrameBytes) {
		_, err = io.CopyN(io.Discard, r, size)
		return frame, err
	}
	frame.Bytes = buffers.take(int(size))
	_, err = io.ReadFull(r, frame.Bytes)
	return frame, err
}

// holdsEnvelope says whether a whole envelope can be read without waiting.
func holdsEnvelope(r *bufio.Reader) bool {
	if r.Buffered() < envelopeBytes {
		return false
	}
	header, _ := r.Peek(envelopeBytes)
	return int64(r.Buffered()-envelopeBytes) >= int64(binary.BigEndian.Uint32(header))
}
