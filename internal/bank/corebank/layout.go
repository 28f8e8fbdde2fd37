package corebank

import (
	"cmp"
	"fmt"
	"maps"
	"strconv"
	"time"
)

// layoutName is a key of a dialect's [requests] table. Most are the name of a Kind.
type layoutName string

const (
	nameOtherBank     layoutName = "name_other_bank"
	transferOtherBank layoutName = "transfer_other_bank"
	partialReversal   layoutName = "partial_reversal"
)

// knownLayouts lists every request, with each variant before its plainer form.
var knownLayouts = []struct {
	name     layoutName
	kind     Kind
	required bool
}{
	{layoutName(KindSignOn), KindSignOn, false},
	{layoutName(KindSignOff), KindSignOff, false},
	{layoutName(KindEcho), KindEcho, true},
	{layoutName(KindBalance), KindBalance, true},
	{layoutName(KindStatement), KindStatement, false},
	{nameOtherBank, KindName, false},
	{layoutName(KindName), KindName, false},
	{transferOtherBank, KindTransfer, false},
	{layoutName(KindTransfer), KindTransfer, true},
	{layoutName(KindWithdrawal), KindWithdrawal, false},
	{partialReversal, KindReversal, false},
	{layoutName(KindReversal), KindReversal, true},
}

var (
	requestVariables = []variable{
		varAccount, varPayee, varIFSC, varAmount, varCurrency, varSTAN, varRRN, varUTC, varLocal,
		varAcquirer, varAcquirerLength, varTerminal, varBank, varBranch, varRemark,
	}
	reversalVariables = append([]variable{varCause, varOriginalType, varPaidOut, varReturned}, requestVariables...)
)

// requestFile is one entry of a dialect's [requests] table.
type requestFile struct {
	Type       messageType       `toml:"type"`
	RepeatType messageType       `toml:"repeat_type"`
	Fields     map[string]string `toml:"fields"`
}

// templates holds the template of each field, by number.
type templates map[int]template

// with returns the templates of both, and those of over where both have one.
func (t templates) with(over templates) templates {
	both := maps.Clone(t)
	maps.Copy(both, over)
	return both
}

// layout is how one request is written.
type layout struct {
	kind          Kind
	first, repeat messageType
	// own are the request's own fields, and all adds those of [network] or [common].
	own, all templates
}

func (f *dialectFile) compileRequests(c *codec) (map[layoutName]*layout, error) {
	network, err := compileFields("network", f.Network, requestVariables, c)
	if err != nil {
		return nil, err
	}
	common, err := compileFields("common", f.Common, requestVariables, c)
	if err != nil {
		return nil, err
	}
	layouts := map[layoutName]*layout{}
	var names []layoutName
	for _, known := range knownLayouts {
		names = append(names, known.name)
	}
	if err := checkKeys("requests", f.Requests, names); err != nil {
		return nil, err
	}
	for _, known := range knownLayouts {
		key := "requests." + string(known.name)
		request, given := f.Requests[known.name]
		if !given {
			if known.required {
				return nil, fmt.Errorf("%s is missing", key)
			}
			continue
		}
		l, err := request.compile(key, known.kind, c)
		if err != nil {
			return nil, err
		}
		if l.all = common.with(l.own); known.kind.IsNetwork() {
			l.all = network.with(l.own)
		}
		layouts[known.name] = l
	}
	return layouts, nil
}

func (r requestFile) compile(key string, kind Kind, c *codec) (*layout, error) {
	l := &layout{kind: kind, first: r.Type, repeat: cmp.Or(r.RepeatType, r.Type)}
	for _, t := range []messageType{l.first, l.repeat} {
		if !typePattern.MatchString(string(t)) || t.isReply() {
			return nil, fmt.Errorf(`%s: a type must be the four digits of a request, such as "0200"`, key)
		}
		// Replies are matched on class, and a reversal has its original's STAN.
		if (t.class() == '4') != (kind == KindReversal) || (t.class() == networkClass) != kind.IsNetwork() {
			return nil, fmt.Errorf("%s: the type's second digit is 4 in reversals alone, and 8 in network management alone", key)
		}
	}
	allowed := reversalVariables
	if kind != KindReversal {
		if allowed = requestVariables; r.RepeatType != "" {
			return nil, fmt.Errorf("%s: only a reversal has a repeat_type", key)
		}
	}
	var err error
	l.own, err = compileFields(key+".fields", r.Fields, allowed, c)
	return l, err
}

func compileFields(table string, fields map[string]string, allowed []variable, c *codec) (templates, error) {
	compiled := templates{}
	for key, text := range fields {
		number, err := strconv.Atoi(key)
		if err != nil || !c.sendable(number) {
			return nil, fmt.Errorf("%s has the key %q, which is not in [fields]", table, key)
		}
		if compiled[number], err = compileTemplate(text, allowed); err != nil {
			return nil, fmt.Errorf("%s.%s: %w", table, key, err)
		}
	}
	return compiled, nil
}

func (r Request) layoutName() layoutName {
	switch {
	case r.Kind == KindName && r.To.IFSC != "":
		return nameOtherBank
	case r.Kind == KindTransfer && r.To.IFSC != "":
		return transferOtherBank
	case r.Kind == KindReversal && r.PaidOut > 0:
		return partialReversal
	}
	return layoutName(r.Kind)
}

func (d *Dialect) layoutOf(r Request) (*layout, error) {
	l := d.layouts[r.layoutName()]
	if l == nil {
		return nil, fmt.Errorf("%w: the dialect has no %s", ErrUnsupported, r.layoutName())
	}
	return l, nil
}

// PackRequest returns a request's message, without its frame. The error matches
// ErrUnsupported if the dialect lacks such a request, and otherwise ErrInvalid.
func (d *Dialect) PackRequest(r Request) ([]byte, error) {
	m, err := d.writeRequest(r)
	if err != nil {
		return nil, err
	}
	return d.codec.pack(m)
}

func (d *Dialect) writeRequest(r Request) (message, error) {
	if err := r.check(); err != nil {
		return message{}, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	l, err := d.layoutOf(r)
	if err != nil {
		return message{}, err
	}
	m := message{l.first, map[int]string{}}
	fields, v := l.all, d.valuesOf(r)
	if r.Kind == KindReversal {
		original, err := d.layoutOf(Request{Kind: r.kind(), Payment: r.Payment})
		if err != nil {
			return message{}, err
		}
		if v[varCause] == "" {
			return message{}, fmt.Errorf("%w: the reversal has no known cause", ErrInvalid)
		}
		if r.Repeat {
			m.messageType = l.repeat
		}
		fields, v[varOriginalType] = original.all.with(l.own), string(original.first)
	}
	for number, t := range fields {
		text, err := t.write(v, r.Time.In(cmp.Or(r.Sender.Zone, time.UTC)))
		if err != nil {
			return message{}, fmt.Errorf("%w: field %d: %w", ErrInvalid, number, err)
		}
		if err := d.codec.set(m, number, text); err != nil {
			return message{}, fmt.Errorf("%w: %w", ErrInvalid, err)
		}
	}
	return m, nil
}

func (d *Dialect) valuesOf(r Request) values {
	return values{
		varAccount: string(r.From), varPayee: string(r.To.Account), varIFSC: string(r.To.IFSC),
		varAmount: writeAmount(r.Amount), varPaidOut: writeAmount(r.PaidOut), varReturned: writeAmount(r.Amount - r.PaidOut),
		varCurrency: d.currencyCode, varSTAN: fmt.Sprintf("%06d", r.STAN), varRRN: string(r.RRN), varCause: d.causes[r.Cause],
		varAcquirer: r.Sender.Acquirer, varAcquirerLength: strconv.Itoa(len(r.Sender.Acquirer)),
		varTerminal: r.Sender.Terminal, varBank: r.Sender.Bank, varBranch: r.Sender.Branch, varRemark: remarkForHost(r.Remark),
	}
}
