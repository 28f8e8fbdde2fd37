package rates

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"
)

// ErrNoTurn means that a caller's turn did not come in time.
var ErrNoTurn = errors.New("too much of the same work is under way; try again")

// Caller is on whose behalf work is done. A Queue is shared fairly between groups, and a group's share between its members.
type Caller struct{ Group, Member string }

type callerKey struct{}

// WithCaller returns a context whose work counts as the caller's. Work under any other context counts as the zero Caller's.
func WithCaller(ctx context.Context, caller Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, caller)
}

// Queue limits how much of some costly work runs at once. It is safe for concurrent use.
//
// Work passes three gates, each first come, first served: its caller's, its group's, and the one for all. A flood
// waits at its own gate, so another caller finds at most each group's allowance ahead of it, however long the flood's line is.
type Queue struct {
	all             chan struct{}
	members, groups gates
}

// NewQueue returns a Queue that admits atOnce pieces of work together, of which perGroup can be one group's.
func NewQueue(atOnce, perGroup int) *Queue {
	return &Queue{
		all:     make(chan struct{}, atOnce),
		members: gates{width: perGroup, inUse: map[Caller]*gate{}},
		groups:  gates{width: perGroup, inUse: map[Caller]*gate{}},
	}
}

// Enter waits for the turn of the caller that ctx names. Call leave once, when the work is done.
// It fails with ErrNoTurn after wait, or with the error of ctx.
func (q *Queue) Enter(ctx context.Context, wait time.Duration) (leave func(), err error) {
	caller, _ := ctx.Value(callerKey{}).(Caller)
	group := Caller{Group: caller.Group}
	path := []chan struct{}{q.members.use(caller), q.groups.use(group), q.all}
	passed := 0
	leave = func() {
		// The widest gate is left first, so that those who wait there go before this caller's next piece of work.
		for _, places := range slices.Backward(path[:passed]) {
			<-places
		}
		q.groups.release(group)
		q.members.release(caller)
	}
	ctx, cancel := context.WithTimeoutCause(ctx, wait, ErrNoTurn)
	defer cancel()
	for _, places := range path {
		select {
		case places <- struct{}{}:
			passed++
		case <-ctx.Done():
			leave()
			return nil, context.Cause(ctx)
		}
	}
	return leave, nil
}

// gates keeps a gate for each caller that has work waiting or under way, and for no other.
type gates struct {
	width int

	mu    sync.Mutex
	inUse map[Caller]*gate
}

type gate struct {
	places chan struct{}
	users  int
}

func (g *gates) use(caller Caller) chan struct{} {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.inUse[caller] == nil {
		g.inUse[caller] = &gate{places: make(chan struct{}, g.width)}
	}
	g.inUse[caller].users++
	return g.inUse[caller].places
}

func (g *gates) release(caller Caller) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.inUse[caller].users--
	if g.inUse[caller].users == 0 {
		delete(g.inUse, caller)
	}
}
