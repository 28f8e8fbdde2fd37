# Unit tests of alerts.yml, for: promtool test rules alerts_test.yml
# Each has a series that must fire and one that must not. Time begins at 0, with a sample a minute.
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="other",instance="a"}', values: 1x10}
    alert_rule_test:
      - {alertname: TrigateNotScraped, eval_time: 4m}
      - alertname: TrigateNotScraped
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: trigate}
            exp_annotations: {summary: 'No instance is scraped, so no other alert can fire. Add a scrape job named "trigate".'}

  - interval: 1m
    input_series:
      - {series: 'up{job="trigate",instance="a"}', values: 1 0x10}
      - {series: 'up{job="trigate",instance="b"}', values: 1 0 1x10}
    alert_rule_test:
      - {alertname: TrigateInstanceDown, eval_time: 2m}
      - alertname: TrigateInstanceDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: trigate, instance: a}
            exp_annotations: {summary: 'a does not answer. Read journalctl -u trigate-bank there.'}

  - interval: 1m
    input_series:
      - {series: 'trigate_database_up{instance="a"}', values: 0x5}
      - {series: 'trigate_database_up{instance="b"}', values: 1x5}
      - {series: 'trigate_core_up{instance="a"}', values: 0x5}
      - {series: 'trigate_core_up{instance="b"}', values: 1x5}
    alert_rule_test:
      - {alertname: TrigateDatabaseDown, eval_time: 0m}
      - alertname: TrigateDatabaseDown
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: 'a cannot read the database. Run trigate-bank doctor there.'}
      - {alertname: TrigateCoreDown, eval_time: 1m}
      - alertname: TrigateCoreDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: 'a is not signed on to the core. Run trigate-bank core check there.'}

  - interval: 1m
    input_series:
      - {series: 'trigate_requests_total{instance="a",route="r",result="ok"}', values: 0+95x20}
      - {series: 'trigate_requests_total{instance="a",route="r",result="busy"}', values: 0+5x20}
      - {series: 'trigate_requests_total{instance="b",route="r",result="wrong_password"}', values: 0+99x20}
      - {series: 'trigate_requests_total{instance="b",route="r",result="internal"}', values: 0+1x20}
    alert_rule_test:
      - {alertname: TrigateRequestsFailing, eval_time: 4m}
      - alertname: TrigateRequestsFailing
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: 'Over 2% of requests at a fail or are put off. Its log gives the cause.'}

  - interval: 1m
    input_series:
      - {series: 'trigate_request_seconds_bucket{instance="a",route="r",le="2.5"}', values: 0+90x20}
      - {series: 'trigate_request_seconds_bucket{instance="a",route="r",le="5"}', values: 0+100x20}
      - {series: 'trigate_request_seconds_bucket{instance="a",route="r",le="+Inf"}', values: 0+100x20}
      - {series: 'trigate_request_seconds_bucket{instance="b",route="r",le="2.5"}', values: 0+99x20}
      - {series: 'trigate_request_seconds_bucket{instance="b",route="r",le="5"}', values: 0+100x20}
      - {series: 'trigate_request_seconds_bucket{instance="b",route="r",le="+Inf"}', values: 0+100x20}
    alert_rule_test:
      - {alertname: TrigateRequestsSlow, eval_time: 9m}
      - alertname: TrigateRequestsSlow
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: 'One request in 20 at a takes over 2.5 seconds. Check its processors, the database and the core.'}

  - interval: 1m
    input_series:
      - {series: 'trigate_payments_unsettled_age_seconds{instance="a",status="reversing"}', values: 0+60x20}
      - {series: 'trigate_payments_unsettled_age_seconds{instance="b",status="reversing"}', values: 0+60x20}
      - {series: 'trigate_payments_unsettled_age_seconds{instance="a",status="under_enquiry"}', values: 0+60x20}
      - {series: 'trigate_payments_unsettled{instance="a",status="under_enquiry"}', values: 1x20}
      - {series: 'trigate_payments_unsettled{instance="a",status="pending"}', values: 1x20}
    alert_rule_test:
      - {alertname: TrigatePaymentStuck, eval_time: 10m}
      - alertname: TrigatePaymentStuck
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, status: reversing}
            exp_annotations: {summary: 'A payment has been reversing for over 10 minutes. Run trigate-bank payments list --unsettled.'}
      - {alertname: TrigatePaymentUnderEnquiry, eval_time: 4m}
      - alertname: TrigatePaymentUnderEnquiry
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, status: under_enquiry}
            exp_annotations: {summary: 'A payment''s outcome needs staff. Run trigate-bank payments list --unsettled.'}

  - interval: 1m
    input_series:
      - {series: 'trigate_alerts_waiting{instance="a"}', values: 20x4 21x30}
    alert_rule_test:
      - {alertname: TrigateNotificationsWaiting, eval_time: 19m}
      - alertname: TrigateNotificationsWaiting
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: 'Notifications to customers are piling up. Run trigate-bank alerts list --unsent.'}

  - interval: 1m
    input_series:
      - {series: 'trigate_certificate_due_timestamp_seconds{instance="a",kind="server",name="server.pem"}', values: 30x40}
      - {series: 'trigate_certificate_expiry_timestamp_seconds{instance="a",kind="server",name="server.pem"}', values: 605400x40}
      - {series: 'trigate_certificate_due_timestamp_seconds{instance="b",kind="server",name="server.pem"}', values: 9000000x40}
      - {series: 'trigate_certificate_expiry_timestamp_seconds{instance="b",kind="server",name="server.pem"}', values: 9900000x40}
      - {series: 'trigate_certificate_due_timestamp_seconds{instance="a",kind="kiosk",name="short-lived"}', values: 3000x40}
      - {series: 'trigate_certificate_expiry_timestamp_seconds{instance="a",kind="kiosk",name="short-lived"}', values: 4000x40}
    alert_rule_test:
      - {alertname: TrigateCertificateDue, eval_time: 15m}
      - alertname: TrigateCertificateDue
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, kind: server, name: server.pem}
            exp_annotations: {summary: 'The server certificate server.pem is due to be replaced. trigate-bank doctor says how.'}
      - {alertname: TrigateCertificateExpiring, eval_time: 25m}
      - alertname: TrigateCertificateExpiring
        eval_time: 26m
        exp_alerts:
          - exp_labels: {severity: critical, kind: server, name: server.pem}
            exp_annotations: {summary: 'The server certificate server.pem expires within a week, or has expired. trigate-bank doctor names the fix.'}

  - interval: 1m
    input_series:
      - {series: 'trigate_kiosk_seen_timestamp_seconds{instance="a",kiosk="k1"}', values: 0x40}
      - {series: 'trigate_kiosk_seen_timestamp_seconds{instance="a",kiosk="k2"}', values: 0+60x40}
      - {series: 'trigate_kiosk_failing{instance="a",kiosk="k1",part="modem"}', values: 1x40}
      - {series: 'trigate_kiosk_failing{instance="a",kiosk="k1",part="camera"}', values: 0x40}
      - {series: 'trigate_kiosk_outbox{instance="a",kiosk="k1"}', values: 3x40}
      - {series: 'trigate_kiosk_outbox{instance="a",kiosk="k2"}', values: 3x10 0 3x30}
    alert_rule_test:
      - {alertname: TrigateKioskSilent, eval_time: 10m}
      - alertname: TrigateKioskSilent
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, kiosk: k1}
            exp_annotations: {summary: 'k1 has not reported for 10 minutes. Check its power and network.'}
      - {alertname: TrigateKioskPartFailing, eval_time: 4m}
      - alertname: TrigateKioskPartFailing
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, kiosk: k1, part: modem}
            exp_annotations: {summary: 'The modem of k1 is failing. Run trigate doctor there.'}
      - {alertname: TrigateKioskOutboxStuck, eval_time: 29m}
      - alertname: TrigateKioskOutboxStuck
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning, kiosk: k1}
            exp_annotations: {summary: 'The outbox of k1 does not empty. Read its kiosk.log.'}
