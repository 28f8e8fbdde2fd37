-- +goose Up

-- What the archived part of the audit log said of each customer: which events they had at each kiosk.
-- password_at is the time of the last that was a sign-in with a password, or 0.
CREATE TABLE archived_events (
    subject     TEXT NOT NULL,
    event       TEXT NOT NULL,
    kiosk       TEXT NOT NULL,
    password_at BIGINT NOT NULL,
    PRIMARY KEY (subject, event, kiosk)
);

-- dated_at is 0 until the pruning first sees the row.
ALTER TABLE kiosk_events ADD COLUMN dated_at BIGINT NOT NULL DEFAULT 0;
CREATE INDEX kiosk_events_by_time ON kiosk_events (dated_at);

CREATE INDEX transfers_cancelled ON transfers (opened_at) WHERE status = 'cancelled';
CREATE INDEX payees_by_assessment ON payees (assessment);
