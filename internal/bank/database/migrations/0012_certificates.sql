-- +goose Up

-- The newest certificate that a kiosk or a channel is known to hold: its CA's key id, and its validity.
-- They are empty until one that was issued before this migration is next shown.
-- trusted_ca is the newest CA that the kiosk is known to trust.
ALTER TABLE kiosks ADD COLUMN certificate_ca TEXT NOT NULL DEFAULT '';
ALTER TABLE kiosks ADD COLUMN certificate_from BIGINT NOT NULL DEFAULT 0;
ALTER TABLE kiosks ADD COLUMN certificate_until BIGINT NOT NULL DEFAULT 0;
ALTER TABLE kiosks ADD COLUMN trusted_ca TEXT NOT NULL DEFAULT '';
ALTER TABLE channels ADD COLUMN certificate_ca TEXT NOT NULL DEFAULT '';
ALTER TABLE channels ADD COLUMN certificate_from BIGINT NOT NULL DEFAULT 0;
ALTER TABLE channels ADD COLUMN certificate_until BIGINT NOT NULL DEFAULT 0;

-- A renewal gives a channel a next key. When that is first used, the key before it is accepted until previous_until.
ALTER TABLE channels ADD COLUMN next_fingerprint TEXT NOT NULL DEFAULT '';
ALTER TABLE channels ADD COLUMN previous_fingerprint TEXT NOT NULL DEFAULT '';
ALTER TABLE channels ADD COLUMN previous_until BIGINT NOT NULL DEFAULT 0;

-- The instances that are serving. holds is JSON, and names the keys and CAs in an instance's files.
CREATE TABLE instances (
    id      TEXT PRIMARY KEY,
    host    TEXT NOT NULL,
    seen_at BIGINT NOT NULL,
    holds   TEXT NOT NULL
);
