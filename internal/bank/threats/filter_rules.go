package threats

import (
	"regexp"
	"slices"
	"strings"

	"trigate/internal/parse/table"
)

// This file reads the rules of advert filters, in the syntax of Adblock Plus, uBlock Origin and AdGuard.

var (
	filterHeader = regexp.MustCompile(`^\[(?i:adblock|adguard|ublock)`)
	// filterStart matches an anchor or an exception, but not the bar that starts a row of a table.
	filterStart = regexp.MustCompile(`^(@@|\|\|[^|\s]|\|https?:)`)
	// hidingRule matches a rule that changes a page, such as example.com##.banner.
	hidingRule = regexp.MustCompile(`^[^/#!\s][^/#\s]*(#@?[?$%]{0,2}#|\$@?\$)`)
	// hostPattern splits a rule that is anchored at a host into the host and what follows it.
	hostPattern = regexp.MustCompile(`^(?:\|\||\|https?://)([^/^|:?]*)(.*)$`)
	// fileName matches what a filter means as the end of a path, though it has the form of a host.
	fileName = regexp.MustCompile(`(?i)\.(js|css|gif|png|jpe?g|svg|webp|swf|php|aspx?|html?|json|cgi|mp4)$`)

	// wholeHostEnds are the endings with which a pattern matches every page of its host.
	wholeHostEnds = []string{"", "^", "^|", "^*", "/", "/*"}
	// pageOptions make a rule apply to a visit to the page itself, and neutralOptions do not narrow it.
	pageOptions    = []string{"all", "document", "doc"}
	neutralOptions = []string{"important", "badfilter", "match-case", "reason"}
	// requestTypes narrow a rule, unless one of pageOptions is beside them.
	requestTypes = []string{"script", "image", "stylesheet", "css", "object", "xmlhttprequest", "xhr", "subdocument", "frame", "ping",
		"websocket", "font", "media", "popup", "other"}
)

// These tests run on every line, so each looks for a character before it tries its pattern.

func isFilterHeader(text string) bool {
	return strings.HasPrefix(text, "[") && filterHeader.MatchString(text)
}

func isAnchoredRule(text string) bool {
	return strings.ContainsAny(text, "|@") && filterStart.MatchString(text)
}

func isHidingRule(text string) bool {
	return strings.ContainsAny(text, "#$") && hidingRule.MatchString(text)
}

// isFilterLine reports whether a line is found only in an advert filter.
func isFilterLine(line table.Line) bool {
	text := table.Trim(line.Text)
	return isFilterHeader(text) || strings.HasPrefix(text, "! Title:") || isAnchoredRule(text) || isHidingRule(text)
}

// readFilterRule reads a rule that starts with an anchor, or an exception.
func readFilterRule(text string) (rule, error) {
	pattern, isException := strings.CutPrefix(text, "@@")
	pattern, optionList, _ := strings.Cut(pattern, "$")
	options := optionNames(optionList)
	host, err := wholeHost(pattern)
	if err == nil && !blocksPage(options) {
		err = errPartial
	}
	switch {
	case err != nil && isException:
		return rule{}, errException
	case err != nil:
		return rule{}, err
	case isException:
		return oneHost(allows, host), nil
	case slices.Contains(options, "badfilter"):
		return oneHost(cancels, host), nil
	}
	r := oneHost(blocks, host)
	r.important = slices.Contains(options, "important")
	return r, nil
}

// wholeHost returns the host all of whose pages a pattern matches.
func wholeHost(pattern string) (string, error) {
	parts := hostPattern.FindStringSubmatch(pattern)
	switch {
	case parts == nil, parts[2] == "" && strings.HasSuffix(parts[1], "."): // the start of any name
		return "", errPattern
	case !slices.Contains(wholeHostEnds, parts[2]):
		return "", errPartial
	}
	return parts[1], nil
}

func optionNames(list string) (names []string) {
	for option := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		name, _, _ := strings.Cut(option, "=")
		names = append(names, strings.ToLower(strings.TrimSpace(name)))
	}
	return names
}

// blocksPage reports whether a rule with these options stops anyone who visits its host. An unknown option may narrow it.
func blocksPage(options []string) bool {
	namesPage, namesType := false, false
	for _, option := range options {
		switch {
		case slices.Contains(pageOptions, option):
			namesPage = true
		case slices.Contains(requestTypes, option):
			namesType = true
		case !slices.Contains(neutralOptions, option):
			return false
		}
	}
	return namesPage || !namesType
}

// checkBareFilter refuses a filter's line that has no anchor, unless it is a host alone.
func checkBareFilter(text string) error {
	switch {
	case strings.ContainsAny(text, "*^") || strings.IndexAny(text, "-_./&?=") == 0 || strings.HasSuffix(text, ".") || fileName.MatchString(text):
		return errPattern
	case strings.ContainsAny(text, "/?$|"):
		return errPartial
	}
	return nil
}
