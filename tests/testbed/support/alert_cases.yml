# For `promtool test rules`. Each alert has a case that must fire, and near misses that must not.
rule_files: [../../../etc/alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="ddfa", instance="dead"}', values: 1 0x20}
      - {series: 'up{job="ddfa", instance="restarted"}', values: 1x7 0 0 0 1x10}
      - {series: 'up{job="other", instance="foreign"}', values: 0x20}
    alert_rule_test:
      - eval_time: 10m
        alertname: DdfaDown
        exp_alerts:
          - exp_labels: {severity: critical, job: ddfa, instance: dead}
            exp_annotations:
              summary: ddfad on dead does not answer
              description: Look at systemctl status ddfad there, and at daemon.metrics_listen.

  - interval: 1m
    input_series:
      - {series: 'ddfa_switches_total{job="ddfa", instance="flapping"}', values: 0+1x90}
      - {series: 'ddfa_exploring{job="ddfa", instance="flapping"}', values: 0x90}
      - {series: 'ddfa_switches_total{job="ddfa", instance="settled"}', values: 0+5x10 50x80}
      - {series: 'ddfa_switches_total{job="ddfa", instance="annealing"}', values: 0+1x90}
      - {series: 'ddfa_exploring{job="ddfa", instance="annealing"}', values: 1x90}
    alert_rule_test:
      - {eval_time: 30m, alertname: DdfaFlapping, exp_alerts: []}
      - eval_time: 70m
        alertname: DdfaFlapping
        exp_alerts:
          - exp_labels: {severity: warning, job: ddfa, instance: flapping}
            exp_annotations:
              summary: flapping keeps changing band
              description: ddfactl history shows why. Raise allocator.margin or allocator.hold.

  # At Wi-Fi's hold of an hour: a move every 70 minutes, three moves that end, and a busy start with one late move.
  - interval: 10m
    input_series:
      - series: 'ddfa_switches_total{job="ddfa", instance="held"}'
        values: 0x6 1x6 2x6 3x6 4x6 5x6 6x6 7x6
      - {series: 'ddfa_switches_total{job="ddfa", instance="settling"}', values: 0x6 1x6 2x6 3x34}
      - {series: 'ddfa_switches_total{job="ddfa", instance="jammed once"}', values: 0 9x26 10x27}
    alert_rule_test:
      - {eval_time: 4h, alertname: DdfaFlapping, exp_alerts: []}
      - eval_time: 6h30m
        alertname: DdfaFlapping
        exp_alerts:
          - exp_labels: {severity: warning, job: ddfa, instance: held}
            exp_annotations:
              summary: held keeps changing band
              description: ddfactl history shows why. Raise allocator.margin or allocator.hold.

  - interval: 1m
    input_series:
      - {series: 'ddfa_warning{job="ddfa", instance="split", code="mostly_rejected"}', values: 1x20}
      - {series: 'ddfa_warning{job="ddfa", instance="typo", code="reload"}', values: 1x20}
      - {series: 'ddfa_warning{job="ddfa", instance="mended", code="reload"}', values: _x9 1 1 stale}
      - {series: 'ddfa_warning{job="ddfa", instance="deaf", code="vanished"}', values: 1x20}
      - {series: 'ddfa_warning{job="ddfa", instance="first", code="alone"}', values: 1x8 stale}
      - {series: 'ddfa_warning{job="ddfa", instance="full", code="state"}', values: 1x20}
    alert_rule_test:
      - eval_time: 12m
        alertname: DdfaDeaf
        exp_alerts:
          - exp_labels: {severity: warning, job: ddfa, instance: deaf, code: vanished}
            exp_annotations:
              summary: deaf hears no other cluster (vanished)
              description: Every band looks clean to it. ddfactl status gives the likely cure.
      - eval_time: 12m
        alertname: DdfaPartlyDeaf
        exp_alerts:
          - exp_labels: {severity: warning, job: ddfa, instance: split, code: mostly_rejected}
            exp_annotations:
              summary: split misses most other clusters (mostly_rejected)
              description: ddfactl heard shows whom it hears and rejects. ddfactl fleet compares the keys.
      - eval_time: 10m
        alertname: DdfaReloadFailed
        exp_alerts:
          - exp_labels: {severity: warning, job: ddfa, instance: typo, code: reload}
            exp_annotations:
              summary: typo could not reload its configuration
              description: It runs with the old one, and may fail at its next start. ddfactl status says why.

  - interval: 1m
    input_series:
      - {series: 'ddfa_scan_age_seconds{job="ddfa", instance="stuck"}', values: 0+60x20}
      - {series: 'ddfa_scan_interval_seconds{job="ddfa", instance="stuck"}', values: 1x20}
      - {series: 'ddfa_uptime_seconds{job="ddfa", instance="never"}', values: 0+60x20}
      - {series: 'ddfa_scan_interval_seconds{job="ddfa", instance="never"}', values: 1x20}
      - {series: 'ddfa_uptime_seconds{job="ddfa", instance="slow"}', values: 9000+60x20}
      - {series: 'ddfa_scan_age_seconds{job="ddfa", instance="slow"}', values: 0+60x20}
      - {series: 'ddfa_scan_interval_seconds{job="ddfa", instance="slow"}', values: 600x20}
      - {series: 'ddfa_scan_age_seconds{job="ddfa", instance="asleep"}', values: 0+60x20}
      - {series: 'ddfa_scan_interval_seconds{job="ddfa", instance="asleep"}', values: 1x20}
      - {series: 'ddfa_state{job="ddfa", instance="asleep", state="asleep"}', values: 1x20}
    alert_rule_test:
      - eval_time: 10m
        alertname: DdfaStale
        exp_alerts:
          - exp_labels: {severity: warning, job: ddfa, instance: stuck}
            exp_annotations:
              summary: stuck has no recent valid scan
              description: It holds its band blindly. ddfactl status says why scans fail or are discarded.
          - exp_labels: {severity: warning, job: ddfa, instance: never}
            exp_annotations:
              summary: never has no recent valid scan
              description: It holds its band blindly. ddfactl status says why scans fail or are discarded.
