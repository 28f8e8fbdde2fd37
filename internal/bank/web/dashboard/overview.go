package dashboard

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// span is the last few whole days, with today, in the bank's time zone.
type span struct {
	database.Period
	days int
	Tabs []link
}

func (r *request) span() (s span, err error) {
	chosen := cmp.Or(r.Form.Get("days"), "30")
	for _, days := range []int{1, 7, 30, 90} {
		text := strconv.Itoa(days)
		tab := link{text + " days", r.hereWith("days", text), text == chosen}
		if days == 1 {
			tab.Label = "Today"
		}
		if s.Tabs = append(s.Tabs, tab); tab.Current {
			s.days = days
		}
	}
	if s.days == 0 {
		return s, wire.Invalid("the period is 1, 7, 30 or 90 days")
	}
	year, month, day := r.Now().In(r.Zone).Date()
	s.From, s.To = time.Date(year, month, day+1-s.days, 0, 0, 0, 0, r.Zone), time.Date(year, month, day+1, 0, 0, 0, 0, r.Zone)
	return s, nil
}

// FirstDay returns the span's first day, in the form that a filter takes.
func (s span) FirstDay() string { return s.From.Format(time.DateOnly) }

// bucket is an hour of today, or a day.
type bucket struct {
	database.Tally
	Label string
}

// Mean is the mean score.
func (b bucket) Mean() float64 { return float64(b.ScoreSum) / float64(max(b.Total(), 1)) }

func (s span) buckets(tallies []database.Tally) (buckets []bucket, total database.Tally) {
	layout, next := "2 Jan", func(at time.Time) time.Time { return at.AddDate(0, 0, 1) }
	if s.days == 1 {
		layout, next = "15:04", func(at time.Time) time.Time { return at.Add(time.Hour) }
	}
	for at := s.From; at.Before(s.To); at = next(at) {
		buckets = append(buckets, bucket{database.Tally{Start: at}, at.Format(layout)})
	}
	for _, t := range tallies {
		i, starts := slices.BinarySearchFunc(buckets, t.Start, func(b bucket, at time.Time) int { return b.Start.Compare(at) })
		if !starts {
			i = max(i-1, 0)
		}
		buckets[i].Add(t)
		total.Add(t)
	}
	return buckets, total
}

func (r *request) overview() error {
	s, err := r.span()
	if err != nil {
		return err
	}
	tallies, err := r.db.Tallies(s.Period)
	if err != nil {
		return err
	}
	latest, err := r.latestCases()
	if err != nil {
		return err
	}
	sums, err := r.db.MoneySums(s.Period)
	if err != nil {
		return err
	}
	buckets, total := s.buckets(tallies)
	share := func(n int64) string {
		return strconv.FormatFloat(100*float64(n)/float64(max(total.Total(), 1)), 'f', 1, 64) + "%"
	}
	type tile struct {
		Action, Share string
		Count         int64
	}
	return r.show("overview", "Overview", struct {
		Span           span
		Policy         risk.Policy
		Money          database.MoneySums
		Tiles          []tile
		Buckets        []bucket
		Counts, Scores chart
		Latest         caseList
	}{s, r.Policy, sums, []tile{{"allow", share(total.Allowed), total.Allowed}, {"step_up", share(total.SteppedUp), total.SteppedUp}, {"block", share(total.Blocked), total.Blocked}},
		buckets, r.countChart(buckets), r.scoreChart(buckets), latest})
}
