package reconcile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"trigate/internal/parse/accounting"
	"trigate/internal/parse/table"
)

// This file refuses a heading, a remark or a column that changes what the amounts mean.

func (p *parser) checkHeadings() error {
	for _, column := range amountColumns {
		if heading := p.table.Heading(column); accounting.HeadingUnit(heading, p.Currency) != "" {
			return &table.Error{Line: p.table.HeaderLine(), Cause: p.otherUnit(heading)}
		}
	}
	return nil
}

func (p *parser) checkRemark(row table.Row) error {
	if accounting.StatedUnit(row.Cells, p.Currency) == "" {
		return nil
	}
	return &table.Error{Line: row.Line, Cause: p.otherUnit(table.Trim(strings.Join(row.Cells, " ")))}
}

func (p *parser) checkCurrency(row table.Row) error {
	if text := value(row, currencyColumn); text != "" && !accounting.IsCurrency(text, p.Currency) {
		return row.Fault(currencyColumn, p.otherUnit(text))
	}
	return nil
}

func (p *parser) otherUnit(statement string) error {
	return fmt.Errorf("%s says that amounts are scaled, or in another currency; export them in full, in %s", table.Quote(statement), p.Currency)
}

// checkOtherColumns names the columns that were not read. It refuses one that gives the amounts a scale or
// a currency, or that gives them sides if no other column does.
func (p *parser) checkOtherColumns() error {
	counts := map[int]*accounting.SideCount{}
	for place := range p.table.OtherHeadings() {
		counts[place] = &accounting.SideCount{}
	}
	for _, row := range p.rows {
		for place, text := range row.Others() {
			if counts[place] == nil {
				counts[place] = &accounting.SideCount{}
			}
			counts[place].Note(text)
			if p.changesUnit(place, text) {
				return &table.Error{Line: row.Line, Column: p.table.Label(place), Cause: p.otherUnit(text)}
			}
		}
	}
	var ignored []string
	for _, place := range slices.Sorted(maps.Keys(counts)) {
		hasSides := p.table.Has(sideColumn) || p.table.Has(debitColumn)
		if count := counts[place]; !hasSides && count.Credits > 0 && count.GivesSides(p.table.HeadingAt(place)) {
			return &table.Error{Line: p.table.HeaderLine(), Cause: fmt.Errorf(
				"%s seems to say which rows are credits; name it Dr/Cr if it does, and otherwise remove it", p.table.Label(place))}
		}
		ignored = append(ignored, p.table.Label(place))
	}
	if len(ignored) > 0 {
		p.Notes = append(p.Notes, "columns that were ignored: "+strings.Join(ignored, ", "))
	}
	return nil
}

// changesUnit reports whether a value in a column that is not read is a scale, or a currency that is not the bank's.
func (p *parser) changesUnit(place int, text string) bool {
	heading := table.BareName(p.table.HeadingAt(place))
	if accounting.CurrencyHeading.MatchString(heading) {
		return !p.table.Has(currencyColumn) && !table.IsRule(text) && !accounting.IsCurrency(text, p.Currency)
	}
	return (heading == "" || strings.Contains(heading, "unit") || strings.Contains(heading, "scale")) && accounting.IsScale(text)
}
