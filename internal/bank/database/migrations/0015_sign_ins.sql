-- +goose Up

-- forgiven_at is when all of a kiosk's failed sign-ins will have been forgiven. Each failure moves it on.
CREATE TABLE kiosk_failures (
    kiosk       TEXT PRIMARY KEY REFERENCES kiosks (id),
    forgiven_at BIGINT NOT NULL
);

-- The OTP of the recovery that each kiosk began last. customer is empty for a decoy, whose OTP was never sent.
CREATE TABLE recovery_codes (
    kiosk      TEXT PRIMARY KEY REFERENCES kiosks (id),
    customer   TEXT NOT NULL,
    digest     TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    tries_left INTEGER NOT NULL
);

-- recovery_otps counts those sent since recovery_otps_since. recovered is set from a recovery until the next right password.
-- passkeys_reviewed_for is the cooling_since for which the customer has reviewed their passkeys.
ALTER TABLE customers ADD COLUMN recovery_otps INTEGER NOT NULL DEFAULT 0;
ALTER TABLE customers ADD COLUMN recovery_otps_since BIGINT NOT NULL DEFAULT 0;
ALTER TABLE customers ADD COLUMN recovered BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE customers ADD COLUMN passkeys_reviewed_for BIGINT NOT NULL DEFAULT 0;

-- cooling is set for a payment that was made in a cooling period.
ALTER TABLE transfers ADD COLUMN cooling BOOLEAN NOT NULL DEFAULT FALSE;

-- A case can now be about a kiosk. Its customer is then empty, and its about is the kiosk's id.
CREATE TABLE new_incidents (
    id         TEXT PRIMARY KEY,
    customer   TEXT NOT NULL,
    kind       TEXT NOT NULL,
    about      TEXT NOT NULL,
    assessment TEXT NOT NULL,
    reason     TEXT NOT NULL,
    first_at   BIGINT NOT NULL,
    at         BIGINT NOT NULL,
    times      BIGINT NOT NULL DEFAULT 1,
    mark       TEXT NOT NULL DEFAULT '' CHECK (mark IN ('', 'fraud', 'false_alarm')),
    staff      TEXT NOT NULL DEFAULT '',
    note       TEXT NOT NULL DEFAULT '',
    handled_at BIGINT NOT NULL DEFAULT 0
);
INSERT INTO new_incidents (id, customer, kind, about, assessment, reason, first_at, at, times, mark, staff, note, handled_at)
SELECT id, customer, kind, about, assessment, reason, first_at, at, times, mark, staff, note, handled_at FROM incidents;
DROP TABLE incidents;
ALTER TABLE new_incidents RENAME TO incidents;
CREATE UNIQUE INDEX incidents_open ON incidents (customer, kind, about) WHERE mark = '';
CREATE INDEX incidents_by_time ON incidents (mark, at);
CREATE INDEX incidents_by_kind ON incidents (mark, kind, at);
CREATE INDEX incidents_by_assessment ON incidents (assessment);
