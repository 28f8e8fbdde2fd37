package monitor

import (
	"context"
	"fmt"
	"os"
	"reflect"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

const (
	// LookEvery is how often a serving instance looks for a change of its keys or certificates.
	LookEvery = time.Second
	// reportEvery is how often an instance reports if nothing has changed, and staleAfter is when one that crashed stops counting.
	reportEvery = 30 * time.Second
	staleAfter  = 4 * reportEvery
	// catchUpWait is how long a command waits for the instances to notice a changed file.
	catchUpWait = 4 * LookEvery
)

// Instance tells the database which keys and CAs this instance holds, so that no command changes to one that it lacks.
type Instance struct {
	service *Service
	report  database.Instance
	saved   time.Time
}

// NewInstance returns the reporter of an instance that begins to serve.
func (s *Service) NewInstance() *Instance {
	host, _ := os.Hostname() // it only helps a person to find the instance
	return &Instance{service: s, report: database.Instance{ID: database.NewID[database.InstanceID](), Host: fmt.Sprintf("%s (process %d)", host, os.Getpid())}}
}

// KeepReporting reports until ctx ends. It logs a lasting fault once.
func (i *Instance) KeepReporting(ctx context.Context) {
	failing := false
	for {
		err := i.reportIfDue(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			i.service.Log.Warn("cannot record that this instance is serving", "error", err)
		}
		failing = err != nil
		select {
		case <-time.After(LookEvery):
		case <-ctx.Done():
			return
		}
	}
}

func (i *Instance) reportIfDue(ctx context.Context) error {
	holds, err := i.service.holdings()
	if err != nil {
		return err
	}
	now := i.service.Now()
	if reflect.DeepEqual(holds, i.report.Holds) && now.Sub(i.saved).Abs() < reportEvery {
		return nil
	}
	report := i.report
	report.Holds = holds
	err = i.service.DB.UpdateWithin(ctx, probeWait, func(db database.Tx) error { return db.SaveInstance(report, now, now.Add(-staleAfter)) })
	if err == nil {
		i.report, i.saved = report, now
	}
	return err
}

// Leave removes the report. Call it after KeepReporting has returned and the last request has ended.
func (i *Instance) Leave() {
	err := i.service.DB.UpdateWithin(context.Background(), probeWait, func(db database.Tx) error { return db.ForgetInstance(i.report.ID) })
	if err != nil {
		i.service.Log.Warn("cannot record that this instance has stopped", "error", err)
	}
}

func (s *Service) holdings() (holds database.Holdings, err error) {
	served, err := s.Server.Current()
	if err != nil {
		return holds, err
	}
	holds.ServerCA = wire.IDOfCA(served.CA)
	for _, ca := range served.Trusted {
		if _, err := s.Settings.Files.PKI().Signer(ca, s.CertificateNow()); err == nil {
			holds.CAs = append(holds.CAs, wire.IDOfCA(ca))
		}
	}
	for _, key := range s.Key.Accepted() {
		holds.Keys = append(holds.Keys, key.ID())
	}
	return holds, nil
}

// AwaitInstances gives the serving instances a few seconds to become ready, and returns the hosts of those that do not.
func (s *Service) AwaitInstances(ctx context.Context, ready func(database.Holdings) bool) (behind []string, err error) {
	for giveUp := time.Now().Add(catchUpWait); ; {
		instances, err := s.DB.Read(ctx).Instances(s.Now().Add(-staleAfter))
		if err != nil {
			return nil, fmt.Errorf("reading the instances: %w", err)
		}
		behind = nil
		for _, instance := range instances {
			if !ready(instance.Holds) {
				behind = append(behind, instance.Host)
			}
		}
		if len(behind) == 0 || time.Now().After(giveUp) {
			return behind, nil
		}
		select {
		case <-time.After(LookEvery / 10):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
