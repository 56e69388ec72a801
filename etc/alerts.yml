# Prometheus alert rules for ddfad. They expect the scrape job to be named ddfa.
groups:
  - name: ddfa
    rules:
      - alert: DdfaDown
        expr: up{job="ddfa"} == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "ddfad on {{ $labels.instance }} does not answer"
          description: "Look at systemctl status ddfad there, and at daemon.metrics_listen."

      # Settling is one short spell of moves; flapping goes on. A real radio's hold allows as little as one move an
      # hour, so the second clause looks for four moves that are spread over six hours.
      - alert: DdfaFlapping
        expr: >
          (
            increase(ddfa_switches_total[15m]) > 2
            or
            increase(ddfa_switches_total[6h]) > 3.5
              and increase(ddfa_switches_total[2h]) > 0
              and increase(ddfa_switches_total[2h] offset 2h) > 0
              and increase(ddfa_switches_total[2h] offset 4h) > 0
          )
          unless on (job, instance) ddfa_exploring == 1
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} keeps changing band"
          description: "ddfactl history shows why. Raise allocator.margin or allocator.hold."

      - alert: DdfaDeaf
        expr: ddfa_warning{code=~"alone|only_rejected|vanished|interface"} == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} hears no other cluster ({{ $labels.code }})"
          description: "Every band looks clean to it. ddfactl status gives the likely cure."

      - alert: DdfaPartlyDeaf
        expr: ddfa_warning{code=~"mostly_rejected|mostly_vanished"} == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} misses most other clusters ({{ $labels.code }})"
          description: "ddfactl heard shows whom it hears and rejects. ddfactl fleet compares the keys."

      - alert: DdfaReloadFailed
        expr: ddfa_warning{code="reload"} == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} could not reload its configuration"
          description: "It runs with the old one, and may fail at its next start. ddfactl status says why."

      # A daemon that has never finished a scan has no scan age, so its uptime stands in.
      - alert: DdfaStale
        expr: >
          (ddfa_scan_age_seconds or ddfa_uptime_seconds) > 5 * ddfa_scan_interval_seconds + 60
          unless on (job, instance) ddfa_state{state="asleep"} == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has no recent valid scan"
          description: "It holds its band blindly. ddfactl status says why scans fail or are discarded."
