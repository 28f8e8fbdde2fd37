-- +goose Up

-- reports counts the audit entries that a kiosk has asked for since reports_since, which is when the first of them came.
ALTER TABLE kiosks ADD COLUMN reports BIGINT NOT NULL DEFAULT 0;
ALTER TABLE kiosks ADD COLUMN reports_since BIGINT NOT NULL DEFAULT 0;
