package table

import (
	"encoding/xml"
	"errors"
	"path"
	"slices"
)

var (
	errDamaged     = errors.New("the workbook is cut short or damaged; fetch it again, or open it and save it as .xlsx")
	errNotWorkbook = errors.New("the file is a zip archive, or a workbook of another kind, such as .ods or .xlsb; unpack it, or save it as .xlsx")
)

// workbook is an xlsx file, unpacked in memory so that none of it is left in a temporary folder.
type workbook struct {
	parts   archive
	sheets  []sheet
	strings []string
	types   []cellType // the type of a numeric cell, by style
	formats numberFormats
	// recalculates says that the saved results of formulas are not to be relied on.
	recalculates bool
}

type sheet struct {
	name   string
	hidden bool
	part   string
}

// mainPart is the part of a workbook that lists its sheets.
type mainPart struct {
	XMLName xml.Name
	Sheets  []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		Link  string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Calculation struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

func openWorkbook(file []byte, columns []Column, o Options) (*Reader, error) {
	parts, err := openArchive(file, o.MaxBytes)
	if err != nil {
		return nil, err
	}
	main, links, err := findMainPart(parts)
	if err != nil {
		return nil, err
	}
	book := workbook{parts: parts, recalculates: main.Calculation.OnLoad}
	if err := book.findSheets(main, links); err != nil {
		return nil, err
	}
	if name := targetOf(links, "sharedStrings"); parts[name] != nil {
		if err := book.readStrings(name); err != nil {
			return nil, err
		}
	}
	if name := targetOf(links, "styles"); parts[name] != nil {
		if err := book.readFormats(name); err != nil {
			return nil, err
		}
	}
	return book.chooseSheet(columns, o.Sheet)
}

// findMainPart follows the root's link to the workbook, and returns it with its own links.
func findMainPart(parts archive) (main mainPart, links []relationship, err error) {
	if links, err = parts.relationships("/"); err != nil {
		return main, nil, err
	}
	name := targetOf(links, "officeDocument")
	if name == "" || path.Ext(name) == ".bin" {
		return main, nil, errNotWorkbook
	}
	if err := parts.decode(name, &main); err != nil {
		return main, nil, err
	}
	if main.XMLName.Local != "workbook" {
		return main, nil, errNotWorkbook
	}
	links, err = parts.relationships(name)
	return main, links, err
}

// targetOf returns the part that the first link of a kind leads to, or "" if there is none.
func targetOf(links []relationship, kind string) string {
	at := slices.IndexFunc(links, func(link relationship) bool { return link.kind == kind })
	if at < 0 {
		return ""
	}
	return links[at].target
}

// findSheets lists the worksheets. Each has a part of its own, so that none is unpacked many times.
func (b *workbook) findSheets(main mainPart, links []relationship) error {
	worksheets, taken := map[string]string{}, map[string]bool{}
	for _, link := range links {
		if link.kind == "worksheet" {
			worksheets[link.id] = link.target
		}
	}
	for _, s := range main.Sheets {
		part, found := worksheets[s.Link]
		if !found {
			continue // a chart
		}
		if taken[part] {
			return errDamaged
		}
		taken[part] = true
		b.sheets = append(b.sheets, sheet{s.Name, s.State != "" && s.State != "visible", part})
	}
	if len(b.sheets) == 0 {
		return errDamaged
	}
	return nil
}

func (b *workbook) readStrings(name string) error {
	part, err := b.parts.read(name)
	if err != nil {
		return err
	}
	b.strings, err = sharedStrings(part)
	return err
}
