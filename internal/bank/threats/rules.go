package threats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"trigate/internal/parse/table"
)

// effect is what a rule of an advert filter, a hosts file or a name server does to the hosts that it names.
type effect uint8

const (
	notARule effect = iota
	// noEffect is a line that only gives the file its structure.
	noEffect
	blocks
	// blocksBelow blocks what is under a host, and not the host itself.
	blocksBelow
	// allows lets a host and everything under it through, and cancels lets only the host through.
	allows
	cancels
)

type rule struct {
	effect effect
	hosts  []string
	// important makes a block outrank an exception.
	important bool
}

// The reasons why a rule lists nothing. Each is worded to follow the quoted rule.
var (
	errException = errors.New("is an exception, which blocks no host; remove it, and any rule that it overrides")
	errHiding    = errors.New("only changes how a page looks, and blocks no host; remove it")
	errPattern   = errors.New("is a pattern, and names no one host; write out the hosts, or remove it")
	errPartial   = errors.New("blocks only some requests, and not a whole host; write the host alone, or remove it")
	errRedirect  = errors.New("does not block its host, but looks it up or sends it elsewhere; write the host alone, or remove it")
	errOnlyBelow = errors.New("blocks what is under a host, but not the host; write the host alone, or remove it")
)

// ruleSet holds what the rules of one list mean for each other.
type ruleSet struct {
	// inFilter is set for an advert filter, in which any line is a pattern. inZone is set after a zone's SOA record.
	inFilter, inZone bool
	exceptions       map[string]effect
	important        map[string]bool
	// below holds the blocksBelow rules whose host has not been listed yet.
	below []belowRule
}

type belowRule struct {
	line        int
	entry, host string
}

func newRuleSet() ruleSet {
	return ruleSet{exceptions: map[string]effect{}, important: map[string]bool{}}
}

// read parses text in whichever syntax it has. The effect is notARule for a plain host or URL.
func (s *ruleSet) read(text string) (rule, error) {
	fields := strings.Fields(text)
	switch {
	case isHidingRule(text):
		return rule{}, errHiding
	case isAnchoredRule(text):
		return readFilterRule(text)
	case isDnsmasqRule(text):
		return readDnsmasqRule(text)
	case text == "server:", strings.HasPrefix(text, "local-zone:"), strings.HasPrefix(text, "local-data:"):
		return readUnboundRule(text)
	case len(fields) > 1 && (fields[0] == "0" || readAddr(fields[0]).IsValid()):
		return readHostsLine(fields)
	case len(fields) > 1 || s.inZone:
		if r, err := s.readZoneRecord(fields); err != nil || r.effect != notARule {
			return r, err
		}
	}
	if s.inFilter {
		return rule{}, checkBareFilter(text)
	}
	return rule{}, nil
}

// oneHost makes a rule for a name, which may start with "*." to mean what is under it.
func oneHost(e effect, name string) rule {
	parent, isBelow := strings.CutPrefix(name, "*.")
	switch {
	case isBelow && e == blocks:
		return rule{effect: blocksBelow, hosts: []string{parent}}
	case isBelow:
		return rule{effect: e}
	}
	return rule{effect: e, hosts: []string{name}}
}

func (l *listReader) addRule(line int, entry string, r rule) error {
	hosts, err := hostValues(r.hosts)
	if r.effect == allows || r.effect == cancels {
		for _, host := range hosts {
			if len(l.rules.exceptions) == MaxEntries {
				return errTooMany
			}
			l.rules.exceptions[strings.Clone(host)] = r.effect
		}
		return fmt.Errorf("%s %w", table.Quote(entry), errException)
	}
	if errors.Is(err, errPattern) {
		return fmt.Errorf("%s %w", table.Quote(entry), errPattern)
	}
	if err != nil {
		return err
	}
	if r.effect == blocksBelow {
		return l.addBelow(belowRule{line, table.Quote(entry), strings.Clone(hosts[0])})
	}
	if r.important {
		l.rules.important[strings.Clone(hosts[0])] = true
	}
	return l.addValues(line, entry, hosts)
}

func hostValues(names []string) ([]string, error) {
	var values []string
	for _, name := range names {
		if strings.ContainsAny(name, "*/") {
			return nil, errPattern
		}
		value, err := valuesOf(name, Host)
		if err != nil {
			return nil, err
		}
		values = append(values, value...)
	}
	return values, nil
}

func (l *listReader) addBelow(r belowRule) error {
	if _, listed := l.seen[r.host]; listed {
		return nil
	}
	if len(l.rules.below) == MaxEntries {
		return errTooMany
	}
	l.rules.below = append(l.rules.below, r)
	return nil
}

// finishRules applies the rules that depend on the rest of the list.
func (l *listReader) finishRules() {
	for _, r := range l.rules.below {
		if _, listed := l.seen[r.host]; !listed {
			l.Skipped.add(&table.Error{Line: r.line, Cause: fmt.Errorf("%s %w", r.entry, errOnlyBelow)})
		}
	}
	if len(l.rules.exceptions) > 0 {
		before := len(l.Keys)
		l.Keys = slices.DeleteFunc(l.Keys, func(k Key) bool { return l.rules.letsThrough(k.Value) })
		l.Excepted = before - len(l.Keys)
	}
}

func (s *ruleSet) letsThrough(host string) bool {
	if s.exceptions[host] == cancels {
		return true
	}
	isAllowed := func(name string) bool { return s.exceptions[name] == allows }
	return !s.important[host] && (isAllowed(host) || slices.ContainsFunc(parentDomains(host), isAllowed))
}
