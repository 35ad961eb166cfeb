# For promtool test rules. Each alert has a case in which it fires, and then a near miss.
rule_files: [../../examples/alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="tenor",instance="a"}', values: 0x40}
    alert_rule_test:
      - alertname: TenorNodeDown
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, instance: a, severity: warning}
            exp_annotations:
              summary: A node does not answer.
              runbook: docs/alerts.md#a-node-is-down
  - interval: 1m
    input_series:
      - {series: 'up{job="tenor",instance="a"}', values: 1x40}
    alert_rule_test:
      - alertname: TenorNodeDown
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_ready{job="tenor",instance="a"}', values: 0x40}
      - {series: 'tenor_ready{job="tenor",instance="b"}', values: 0x40}
    alert_rule_test:
      - alertname: TenorNotTrading
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, severity: critical}
            exp_annotations:
              summary: No node takes commands.
              runbook: docs/alerts.md#no-node-takes-commands
  - interval: 1m
    input_series:
      - {series: 'tenor_ready{job="tenor",instance="a"}', values: 0x40}
      - {series: 'tenor_ready{job="tenor",instance="b"}', values: 1x40}
    alert_rule_test:
      - alertname: TenorNotTrading
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_cluster_term{job="tenor",instance="a"}', values: 1+1x40}
    alert_rule_test:
      - alertname: TenorLeaderUnsteady
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, severity: warning}
            exp_annotations:
              summary: The leader keeps changing.
              runbook: docs/alerts.md#the-leader-keeps-changing
  - interval: 1m
    input_series:
      - {series: 'tenor_cluster_term{job="tenor",instance="a"}', values: 1x30 2x10}
    alert_rule_test:
      - alertname: TenorLeaderUnsteady
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_replica_lag_commands{job="tenor",instance="a",node="2"}', values: 200000x40}
    alert_rule_test:
      - alertname: TenorReplicaBehind
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, instance: a, node: "2", severity: warning}
            exp_annotations:
              summary: A node is far behind its leader.
              runbook: docs/alerts.md#a-node-is-behind
  - interval: 1m
    input_series:
      - {series: 'tenor_replica_lag_commands{job="tenor",instance="a",node="2"}', values: 500x40}
    alert_rule_test:
      - alertname: TenorReplicaBehind
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_command_latency_seconds_bucket{job="tenor",instance="a",le="0.1"}', values: 0+90x40}
      - {series: 'tenor_command_latency_seconds_bucket{job="tenor",instance="a",le="1"}', values: 0+100x40}
      - {series: 'tenor_command_latency_seconds_bucket{job="tenor",instance="a",le="+Inf"}', values: 0+100x40}
    alert_rule_test:
      - alertname: TenorSlowCommands
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, instance: a, severity: warning}
            exp_annotations:
              summary: One command in a hundred takes over 250 ms.
              runbook: docs/alerts.md#commands-are-slow
  - interval: 1m
    input_series:
      - {series: 'tenor_command_latency_seconds_bucket{job="tenor",instance="a",le="0.1"}', values: 0+100x40}
      - {series: 'tenor_command_latency_seconds_bucket{job="tenor",instance="a",le="1"}', values: 0+100x40}
      - {series: 'tenor_command_latency_seconds_bucket{job="tenor",instance="a",le="+Inf"}', values: 0+100x40}
    alert_rule_test:
      - alertname: TenorSlowCommands
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_disk_free_bytes{job="tenor",instance="a"}', values: 14x40}
      - {series: 'tenor_disk_size_bytes{job="tenor",instance="a"}', values: 100x40}
    alert_rule_test:
      - alertname: TenorDiskLow
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, instance: a, severity: warning}
            exp_annotations:
              summary: Less than 15% of the journal's disk is free.
              runbook: docs/alerts.md#the-disk-is-filling
  - interval: 1m
    input_series:
      - {series: 'tenor_disk_free_bytes{job="tenor",instance="a"}', values: 16x40}
      - {series: 'tenor_disk_size_bytes{job="tenor",instance="a"}', values: 100x40}
    alert_rule_test:
      - alertname: TenorDiskLow
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_disk_free_bytes{job="tenor",instance="a"}', values: 9000-100x40}
      - {series: 'tenor_journal_restart_bytes{job="tenor",instance="a"}', values: 100x40}
    alert_rule_test:
      - alertname: TenorDiskNearlyFull
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, instance: a, severity: critical}
            exp_annotations:
              summary: The disk will be full within an hour, or has little room for a restart.
              runbook: docs/alerts.md#the-disk-is-filling
  - interval: 1m
    input_series:
      - {series: 'tenor_disk_free_bytes{job="tenor",instance="a"}', values: 9000-1x40}
      - {series: 'tenor_journal_restart_bytes{job="tenor",instance="a"}', values: 100x40}
    alert_rule_test:
      - alertname: TenorDiskNearlyFull
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_journal_damaged_seq{job="tenor",instance="a"}', values: 7x40}
    alert_rule_test:
      - alertname: TenorJournalDamaged
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, instance: a, severity: critical}
            exp_annotations:
              summary: The background check has found damage in stored history.
              runbook: docs/alerts.md#stored-history-is-damaged
  - interval: 1m
    input_series:
      - {series: 'tenor_journal_damaged_seq{job="tenor",instance="a"}', values: 0x40}
    alert_rule_test:
      - alertname: TenorJournalDamaged
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_backup_age_seconds{job="tenor",instance="a"}', values: 900x40}
      - {series: 'tenor_backup_age_seconds{job="tenor",instance="b"}', values: 61x40}
    alert_rule_test:
      - alertname: TenorBackupBehind
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, severity: critical}
            exp_annotations:
              summary: The backup is more than a minute old.
              runbook: docs/alerts.md#the-backup-is-behind
  - interval: 1m
    input_series:
      - {series: 'tenor_backup_age_seconds{job="tenor",instance="a"}', values: 900x40}
      - {series: 'tenor_backup_age_seconds{job="tenor",instance="b"}', values: 1x40}
    alert_rule_test:
      - alertname: TenorBackupBehind
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_ready{job="tenor",instance="a"}', values: 1x40}
    alert_rule_test:
      - alertname: TenorNoBackup
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, severity: warning}
            exp_annotations:
              summary: No backup has reported to any node.
              runbook: docs/alerts.md#the-backup-is-behind
  - interval: 1m
    input_series:
      - {series: 'tenor_ready{job="tenor",instance="a"}', values: 1x40}
      - {series: 'tenor_backup_age_seconds{job="tenor",instance="a"}', values: 1x40}
    alert_rule_test:
      - alertname: TenorNoBackup
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_clock_offset_seconds{job="tenor",instance="a",node="2"}', values: -60x40}
    alert_rule_test:
      - alertname: TenorClockOffset
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, node: "2", severity: warning}
            exp_annotations:
              summary: A node's clock is off the majority's.
              runbook: docs/alerts.md#a-clock-is-wrong
  - interval: 1m
    input_series:
      - {series: 'tenor_clock_offset_seconds{job="tenor",instance="a",node="2"}', values: 0.5x40}
    alert_rule_test:
      - alertname: TenorClockOffset
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_clock_ignored_leap_seconds{job="tenor",instance="a"}', values: 86400x40}
    alert_rule_test:
      - alertname: TenorClockLeapIgnored
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, severity: critical}
            exp_annotations:
              summary: The clock has leapt forward, and the venue has not followed.
              runbook: docs/alerts.md#a-leap-is-being-ignored
  - interval: 1m
    input_series:
      - {series: 'tenor_clock_ignored_leap_seconds{job="tenor",instance="a"}', values: 0x40}
    alert_rule_test:
      - alertname: TenorClockLeapIgnored
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_refusals_total{job="tenor",instance="a",market="M"}', values: 0+600x40}
      - {series: 'tenor_orders_total{job="tenor",instance="a",market="M"}', values: 0x40}
    alert_rule_test:
      - alertname: TenorManyRefusals
        eval_time: 40m
        exp_alerts:
          - exp_labels: {job: tenor, market: M, severity: warning}
            exp_annotations:
              summary: A market refuses more commands than it accepts orders.
              runbook: docs/alerts.md#a-market-refuses-many-commands
  - interval: 1m
    input_series:
      - {series: 'tenor_refusals_total{job="tenor",instance="a",market="M"}', values: 0+600x40}
      - {series: 'tenor_orders_total{job="tenor",instance="a",market="M"}', values: 0+6000x40}
    alert_rule_test:
      - alertname: TenorManyRefusals
        eval_time: 40m

  - interval: 1m
    input_series:
      - {series: 'tenor_rules_available_version{job="tenor",instance="a"}', values: 2x1500}
    alert_rule_test:
      - alertname: TenorRulesUpgradeWaiting
        eval_time: 25h
        exp_alerts:
          - exp_labels: {job: tenor, severity: info}
            exp_annotations:
              summary: A later rule version has been available for a day.
              runbook: docs/alerts.md#a-rule-upgrade-is-waiting
  - interval: 1m
    input_series:
      - {series: 'tenor_rules_available_version{job="tenor",instance="a"}', values: 0x1500}
    alert_rule_test:
      - alertname: TenorRulesUpgradeWaiting
        eval_time: 25h
