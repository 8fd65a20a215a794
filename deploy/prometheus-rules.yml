# For a scrape job called "dartwatch". The first group matters most: dartwatch cannot report
# its own death.
groups:
  - name: dartwatch-service
    rules:
      - alert: DartwatchDown
        expr: up{job="dartwatch"} == 0 or absent(up{job="dartwatch"})
        for: 10m
        labels: { severity: critical }
        annotations: { summary: "dartwatch does not answer" }
      - alert: DartwatchNotPolling
        expr: time() - dartwatch_last_poll_timestamp_seconds > 3 * 3600
        for: 10m
        labels: { severity: critical }
        annotations: { summary: "dartwatch has recorded no poll for three hours" }
      - alert: DartwatchBlind
        expr: dartwatch_blind == 1 or dartwatch_feed_blind == 1
        for: 3h
        labels: { severity: warning }
        annotations: { summary: "dartwatch cannot see a feed's data" }
      - alert: DartwatchUndelivered
        expr: dartwatch_deliveries_due > 0 # which leaves out what quiet hours hold back
        for: 1h
        labels: { severity: critical }
        annotations: { summary: "Messages for {{ $labels.receiver }} are not going out" }
      - alert: DartwatchRefused
        expr: dartwatch_receiver_refused == 1
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.receiver }} refused its last message" }
      - alert: DartwatchHeartbeatFailing
        expr: dartwatch_heartbeat_failures > 1
        labels: { severity: warning }
        annotations: { summary: "dartwatch cannot reach its dead-man switch" }
  - name: dartwatch-network
    rules:
      - alert: DartOutage
        expr: dartwatch_site_colour{colour="red"} == 1
        labels: { severity: warning }
        annotations:
          summary: "Buoy outages have turned {{ $labels.name }} red. This is no tsunami warning."
