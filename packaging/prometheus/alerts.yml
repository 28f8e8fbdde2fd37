# Prometheus alert rules for a Trigate bank. They expect its instances in a scrape job named "trigate".
# Every instance reports the same figures from the database, so those rules fold the instances into one alert.
groups:
  - name: trigate-bank
    rules:
      - alert: TrigateNotScraped
        expr: absent(up{job="trigate"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No instance is scraped, so no other alert can fire. Add a scrape job named "trigate".
      - alert: TrigateInstanceDown
        expr: up{job="trigate"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer. Read journalctl -u trigate-bank there."
      - alert: TrigateDatabaseDown
        expr: trigate_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot read the database. Run trigate-bank doctor there."
      - alert: TrigateRequestsFailing
        expr: |
          sum without (route, result) (rate(trigate_requests_total{result=~"internal|busy"}[5m]))
            / sum without (route, result) (rate(trigate_requests_total[5m])) > 0.02
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Over 2% of requests at {{ $labels.instance }} fail or are put off. Its log gives the cause."
      - alert: TrigateRequestsSlow
        expr: histogram_quantile(0.95, sum without (route) (rate(trigate_request_seconds_bucket[5m]))) > 2.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One request in 20 at {{ $labels.instance }} takes over 2.5 seconds. Check its processors, the database and the core."
      - alert: TrigateCoreDown
        expr: trigate_core_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is not signed on to the core. Run trigate-bank core check there."
      - alert: TrigatePaymentStuck
        expr: max without (instance) (trigate_payments_unsettled_age_seconds{status=~"pending|reversing"}) > 10 * 60
        labels: {severity: critical}
        annotations:
          summary: "A payment has been {{ $labels.status }} for over 10 minutes. Run trigate-bank payments list --unsettled."
      - alert: TrigatePaymentUnderEnquiry
        expr: max without (instance) (trigate_payments_unsettled{status="under_enquiry"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A payment's outcome needs staff. Run trigate-bank payments list --unsettled.
      - alert: TrigateNotificationsWaiting
        expr: max without (instance) (trigate_alerts_waiting) > 20
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Notifications to customers are piling up. Run trigate-bank alerts list --unsent.

  - name: trigate-certificates
    rules:
      - alert: TrigateCertificateDue
        expr: min without (instance) (trigate_certificate_due_timestamp_seconds) < time()
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.kind }} certificate {{ $labels.name }} is due to be replaced. trigate-bank doctor says how."
      # A kiosk's or the pages' certificate can be short-lived by design, so it must be due as well.
      - alert: TrigateCertificateExpiring
        expr: |
          min without (instance) (trigate_certificate_expiry_timestamp_seconds) < time() + 7 * 24 * 3600
            and min without (instance) (trigate_certificate_due_timestamp_seconds) < time()
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.kind }} certificate {{ $labels.name }} expires within a week, or has expired. trigate-bank doctor names the fix."

  - name: trigate-kiosks
    rules:
      - alert: TrigateKioskSilent
        expr: time() - max without (instance) (trigate_kiosk_seen_timestamp_seconds) > 10 * 60
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.kiosk }} has not reported for 10 minutes. Check its power and network."
      - alert: TrigateKioskPartFailing
        expr: max without (instance) (trigate_kiosk_failing) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.part }} of {{ $labels.kiosk }} is failing. Run trigate doctor there."
      - alert: TrigateKioskOutboxStuck
        expr: max without (instance) (trigate_kiosk_outbox) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The outbox of {{ $labels.kiosk }} does not empty. Read its kiosk.log."
