package threats

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"trigate/internal/parse/table"
)

const (
	// maxExplained is how many of a set of lines are given with their cause, and maxNumbered how many more by number.
	maxExplained = 50
	maxNumbered  = 1000
)

// Lines is a set of lines that were not taken as they stand.
type Lines struct {
	Count     int
	explained []*table.Error
	numbered  []int
}

func (l *Lines) add(fault *table.Error) {
	l.Count++
	switch {
	case len(l.explained) < maxExplained:
		l.explained = append(l.explained, fault)
	case len(l.numbered) < maxNumbered:
		l.numbered = append(l.numbered, fault.Line)
	}
}

// Describe returns a sentence for each of the first lines, and one that gives the numbers of the others.
func (l Lines) Describe() []string {
	var sentences []string
	for _, fault := range slices.SortedStableFunc(slices.Values(l.explained), func(a, b *table.Error) int { return a.Line - b.Line }) {
		sentences = append(sentences, fault.Error())
	}
	if more := l.Count - len(l.explained); more > 0 {
		rest := fmt.Sprintf("and %d more, on lines %s", more, spans(l.numbered))
		if more > len(l.numbered) {
			rest += " and later"
		}
		sentences = append(sentences, rest)
	}
	return sentences
}

// spans writes line numbers as "3, 7-9".
func spans(lines []int) string {
	lines = slices.Compact(slices.Sorted(slices.Values(lines)))
	var written []string
	for i, line := range lines {
		follows, leads := i > 0 && lines[i-1] == line-1, i+1 < len(lines) && lines[i+1] == line+1
		switch {
		case !follows:
			written = append(written, strconv.Itoa(line))
		case !leads:
			written[len(written)-1] += "-" + strconv.Itoa(line)
		}
	}
	return strings.Join(written, ", ")
}

// BadLinesError refuses a list for its bad lines.
type BadLinesError struct{ Lines }

func (e *BadLinesError) Error() string {
	list := strings.Join(e.Describe(), "\n")
	if e.Count == 1 {
		return list
	}
	return fmt.Sprintf("%d bad lines:\n%s", e.Count, list)
}
