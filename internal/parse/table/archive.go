package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"golang.org/x/text/encoding"
)

// archive holds a workbook's parts, by their names in lower case. A part can have any name, and is found
// by following relationships from the root (ECMA-376, part 2).
type archive map[string]*zip.File

// relationship is a link from one part to another.
type relationship struct {
	id string
	// kind is the last word of the link's type, such as "worksheet". The strict and transitional forms share it.
	kind   string
	target string
}

func openArchive(file []byte, most int64) (archive, error) {
	zipped, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, errDamaged
	}
	parts, room := archive{}, uint64(most)
	for _, part := range zipped.File {
		if part.UncompressedSize64 > room {
			return nil, fmt.Errorf("the workbook is over %d MiB when unpacked; remove other sheets, split it, or save it as CSV", most>>20)
		}
		room -= part.UncompressedSize64
		name := partName("", part.Name)
		if parts[name] != nil && !part.FileInfo().IsDir() {
			return nil, errDamaged // a spreadsheet might show the other one
		}
		parts[name] = part
	}
	return parts, nil
}

// partName resolves a name from a folder, into the form in which names are compared.
func partName(folder, name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	name = strings.ToLower(strings.ReplaceAll(name, `\`, "/"))
	if path.IsAbs(name) {
		return path.Clean(name)
	}
	return path.Join("/", folder, name)
}

// read unpacks a part and checks its checksum. It converts UTF-16 to UTF-8.
func (a archive) read(name string) ([]byte, error) {
	if a[name] == nil {
		return nil, errDamaged
	}
	part, err := a[name].Open()
	if err != nil {
		return nil, errDamaged
	}
	defer part.Close()
	content, err := io.ReadAll(part)
	if err != nil {
		return nil, errDamaged
	}
	if found := detect(string(content[:min(len(content), sampleBytes)]), encoding.Nop); found != encoding.Nop {
		if content, err = found.NewDecoder().Bytes(content); err != nil {
			return nil, errDamaged
		}
	}
	return content, nil
}

// decode reads a part's XML into a struct.
func (a archive) decode(name string, into any) error {
	content, err := a.read(name)
	if err != nil {
		return err
	}
	if newXMLDecoder(content).Decode(into) != nil {
		return errDamaged
	}
	return nil
}

// newXMLDecoder returns a decoder for a part that archive.read has returned.
func newXMLDecoder(content []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(name), "utf") {
			return r, nil
		}
		declared, err := encodingNamed(name)
		if err != nil {
			return nil, err
		}
		return declared.NewDecoder().Reader(r), nil
	}
	return decoder
}

// relationships returns the links from a part, or from the root if name is "/". It leaves out links to other files.
func (a archive) relationships(name string) ([]relationship, error) {
	folder, file := path.Split(name)
	linksName := path.Join(folder, "_rels", file+".rels")
	if a[linksName] == nil {
		return nil, nil
	}
	var written struct {
		Relationship []struct {
			ID         string `xml:"Id,attr"`
			Type       string `xml:",attr"`
			Target     string `xml:",attr"`
			TargetMode string `xml:",attr"`
		}
	}
	if err := a.decode(linksName, &written); err != nil {
		return nil, err
	}
	var links []relationship
	for _, link := range written.Relationship {
		if link.TargetMode != "External" {
			links = append(links, relationship{link.ID, path.Base(link.Type), partName(folder, link.Target)})
		}
	}
	return links, nil
}
