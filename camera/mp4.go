package camera

import (
	"encoding/binary"
	"io"
	"iter"
	"math"
	"os"
)

// This file reads the display matrices of an MP4 or QuickTime file (ISO/IEC 14496-12).

const (
	// maxBoxes limits how many boxes are looked at in one parent.
	maxBoxes = 1024
	// The offsets of the matrix in version 0 of each header. Version 1 has three longer times before it.
	movieMatrixAt = 36
	trackMatrixAt = 40
	longerTimes   = 12
)

// matrix is the part of a display matrix that turns and mirrors. It shows the stored point (x, y) at (ax + cy, bx + dy).
type matrix struct{ a, b, c, d float64 }

// then returns the matrix that applies m and then n.
func (m matrix) then(n matrix) matrix {
	return matrix{m.a*n.a + m.b*n.c, m.a*n.b + m.b*n.d, m.c*n.a + m.d*n.c, m.c*n.b + m.d*n.d}
}

// orientation rounds the matrix to the nearest quarter turn.
func (m matrix) orientation() orientation {
	if math.Abs(m.b) > math.Abs(m.a) {
		return orientation{swap: true, mirrorX: m.b < 0, mirrorY: m.c < 0}
	}
	return orientation{mirrorX: m.a < 0, mirrorY: m.d < 0}
}

// videoOrientation reads how a file's first video track is to be shown. For another format, or for missing
// or broken headers, it returns the zero orientation.
func videoOrientation(path string) orientation {
	file, err := os.Open(path)
	if err != nil {
		return orientation{}
	}
	defer file.Close()
	movie := box{io.NewSectionReader(file, 0, math.MaxInt64)}.child("moov")
	for track := range movie.children("trak") {
		const handlerTypeAt = 8
		if string(track.child("mdia").child("hdlr").bytes(handlerTypeAt, 4)) == "vide" {
			return track.child("tkhd").matrix(trackMatrixAt).then(movie.child("mvhd").matrix(movieMatrixAt)).orientation()
		}
	}
	return orientation{}
}

// box is the content of a box, or a whole file.
type box struct{ content *io.SectionReader }

// bytes returns count bytes from an offset. Any beyond the end are zero.
func (b box) bytes(offset int64, count int) []byte {
	data := make([]byte, count)
	_, _ = b.content.ReadAt(data, offset)
	return data
}

// children yields the boxes of one type that are directly inside b.
func (b box) children(kind string) iter.Seq[box] {
	const toTheEnd, longForm = 0, 1
	return func(yield func(box) bool) {
		var at int64
		for range maxBoxes {
			header, left := b.bytes(at, 16), b.content.Size()-at
			size, headerSize := int64(binary.BigEndian.Uint32(header)), int64(8)
			switch size {
			case toTheEnd:
				size = left
			case longForm:
				size, headerSize = int64(binary.BigEndian.Uint64(header[8:])), 16
			}
			if size < headerSize || size > left {
				return
			}
			if string(header[4:8]) == kind && !yield(box{io.NewSectionReader(b.content, at+headerSize, size-headerSize)}) {
				return
			}
			at += size
		}
	}
}

// child returns the first box of a type inside b, or an empty box.
func (b box) child(kind string) box {
	for found := range b.children(kind) {
		return found
	}
	return box{io.NewSectionReader(b.content, 0, 0)}
}

// matrix reads a header's display matrix. One that is missing changes nothing.
func (b box) matrix(offset int64) matrix {
	if version := b.bytes(0, 1)[0]; version == 1 {
		offset += longerTimes
	}
	cell := func(i int64) float64 { return float64(int32(binary.BigEndian.Uint32(b.bytes(offset+4*i, 4)))) }
	m := matrix{cell(0), cell(1), cell(3), cell(4)}
	if m == (matrix{}) {
		return matrix{a: 1, d: 1}
	}
	return m
}
