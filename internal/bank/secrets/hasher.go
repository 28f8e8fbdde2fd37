package secrets

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/crypto/argon2"

	"trigate/internal/bank/rates"
	"trigate/internal/wire"
)

// ErrBusy means that no hashing slot came free in time.
var ErrBusy = errors.New("too many passwords are being checked at once; try again")

var errDamaged = errors.New("a stored hash is damaged or in an unknown form")

// Bounds on a Cost, which also keep a damaged hash from exhausting the machine.
const (
	MaxMemoryMiB = 4096
	MaxPasses    = 64
)

const (
	saltBytes  = 16
	sumBytes   = 32
	costFormat = "m=%d,t=%d,p=1"
	hashPrefix = "$argon2id$v=19$"
)

// Cost is the work in one Argon2id hash. There is one lane, because a bank gets
// its parallelism from serving many customers.
type Cost struct{ MemoryKiB, Passes uint32 }

// Hash is a peppered Argon2id hash in PHC string form.
type Hash string

// Hasher hashes passwords and security answers. It limits how many hashes run at once, and gives
// each caller that rates.WithCaller names a fair share of them.
type Hasher struct {
	key   Key
	cost  Cost
	queue *rates.Queue
	wait  time.Duration
}

// NewHasher returns a Hasher that runs up to atOnce hashes together. A further call
// waits for up to wait, then fails with ErrBusy.
func NewHasher(key Key, cost Cost, atOnce int, wait time.Duration) *Hasher {
	return &Hasher{key, cost, rates.NewQueue(atOnce, atOnce), wait}
}

// Hash hashes a secret with a fresh salt.
func (h *Hasher) Hash(ctx context.Context, secret wire.Secret) (Hash, error) {
	salt := make([]byte, saltBytes)
	rand.Read(salt)
	sum, err := h.derive(ctx, h.key, secret, salt, h.cost)
	if err != nil {
		return "", err
	}
	return h.key.label(encode(h.cost, salt, sum)), nil
}

// Decoy returns a hash that matches nothing and takes the usual work to check.
func (h *Hasher) Decoy() Hash {
	return h.key.label(encode(h.cost, make([]byte, saltBytes), make([]byte, sumBytes)))
}

// Matches reports whether secret has the given hash. It uses the cost recorded in the hash.
func (h *Hasher) Matches(ctx context.Context, hash Hash, secret wire.Secret) (bool, error) {
	cost, salt, want, err := decode(hash)
	if err != nil {
		return false, err
	}
	pepper, err := h.key.pepperFor(hash)
	if err != nil {
		return false, err
	}
	got, err := h.derive(ctx, pepper, secret, salt, cost)
	return err == nil && subtle.ConstantTimeCompare(got, want) == 1, err
}

// NeedsRehash reports whether a hash was made at a cost or with a key other than the Hasher's.
func (h *Hasher) NeedsRehash(hash Hash) bool {
	cost, _, _, err := decode(hash)
	return err != nil || cost != h.cost || h.key.PepperOf(hash) != h.key.ID()
}

func (h *Hasher) derive(ctx context.Context, pepper Key, secret wire.Secret, salt []byte, cost Cost) ([]byte, error) {
	leave, err := h.queue.Enter(ctx, h.wait)
	if errors.Is(err, rates.ErrNoTurn) {
		return nil, ErrBusy
	}
	if err != nil {
		return nil, err
	}
	defer leave()
	peppered := pepper.Digest("pepper", string(secret))
	return argon2.IDKey([]byte(peppered), salt, cost.Passes, cost.MemoryKiB, 1, sumBytes), nil
}

func encode(cost Cost, salt, sum []byte) Hash {
	text := base64.RawStdEncoding.EncodeToString
	return Hash(fmt.Sprintf(hashPrefix+costFormat+"$%s$%s", cost.MemoryKiB, cost.Passes, text(salt), text(sum)))
}

func decode(hash Hash) (cost Cost, salt, sum []byte, err error) {
	rest, ok := strings.CutPrefix(string(hash), hashPrefix)
	parts := strings.Split(rest, "$")
	if !ok || len(parts) != 3 {
		return Cost{}, nil, nil, errDamaged
	}
	_, costErr := fmt.Sscanf(parts[0], costFormat, &cost.MemoryKiB, &cost.Passes)
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[1])
	sum, sumErr := base64.RawStdEncoding.DecodeString(parts[2])
	if errors.Join(costErr, saltErr, sumErr) != nil || len(sum) != sumBytes ||
		cost.Passes < 1 || cost.Passes > MaxPasses || cost.MemoryKiB > MaxMemoryMiB<<10 {
		return Cost{}, nil, nil, errDamaged
	}
	return cost, salt, sum, nil
}
