# Prometheus alert rules for Tenor. Scrape each venue's nodes as one job, whose name starts with tenor.
# Each runbook is a path in the manual: put the address of your copy in front.
groups:
  - name: tenor
    rules:
      - alert: TenorNodeDown
        expr: up{job=~"tenor.*"} == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: A node does not answer.
          runbook: docs/alerts.md#a-node-is-down

      - alert: TenorNotTrading
        expr: max by (job) (tenor_ready) == 0 or max by (job) (up{job=~"tenor.*"}) == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: No node takes commands.
          runbook: docs/alerts.md#no-node-takes-commands

      - alert: TenorLeaderUnsteady
        expr: max by (job) (changes(tenor_cluster_term[15m])) > 3
        labels: {severity: warning}
        annotations:
          summary: The leader keeps changing.
          runbook: docs/alerts.md#the-leader-keeps-changing

      - alert: TenorReplicaBehind
        expr: tenor_replica_lag_commands > 100000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A node is far behind its leader.
          runbook: docs/alerts.md#a-node-is-behind

      - alert: TenorSlowCommands
        expr: histogram_quantile(0.99, rate(tenor_command_latency_seconds_bucket[5m])) > 0.25
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: One command in a hundred takes over 250 ms.
          runbook: docs/alerts.md#commands-are-slow

      - alert: TenorDiskLow
        expr: tenor_disk_free_bytes / tenor_disk_size_bytes < 0.15
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Less than 15% of the journal's disk is free.
          runbook: docs/alerts.md#the-disk-is-filling

      - alert: TenorDiskNearlyFull
        expr: tenor_disk_free_bytes < 2 * tenor_journal_restart_bytes or predict_linear(tenor_disk_free_bytes[30m], 3600) < 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The disk will be full within an hour, or has little room for a restart.
          runbook: docs/alerts.md#the-disk-is-filling

      - alert: TenorJournalDamaged
        expr: tenor_journal_damaged_seq > 0
        labels: {severity: critical}
        annotations:
          summary: The background check has found damage in stored history.
          runbook: docs/alerts.md#stored-history-is-damaged

      - alert: TenorBackupBehind
        expr: min by (job) (tenor_backup_age_seconds) > 60
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The backup is more than a minute old.
          runbook: docs/alerts.md#the-backup-is-behind

      - alert: TenorNoBackup
        expr: max by (job) (tenor_ready) unless on (job) tenor_backup_age_seconds
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: No backup has reported to any node.
          runbook: docs/alerts.md#the-backup-is-behind

      - alert: TenorClockOffset
        expr: max by (job, node) (abs(tenor_clock_offset_seconds)) > 2
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A node's clock is off the majority's.
          runbook: docs/alerts.md#a-clock-is-wrong

      - alert: TenorClockLeapIgnored
        expr: max by (job) (tenor_clock_ignored_leap_seconds) > 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: The clock has leapt forward, and the venue has not followed.
          runbook: docs/alerts.md#a-leap-is-being-ignored

      - alert: TenorManyRefusals
        expr: sum by (job, market) (rate(tenor_refusals_total{market!=""}[5m])) > 1 + sum by (job, market) (rate(tenor_orders_total[5m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A market refuses more commands than it accepts orders.
          runbook: docs/alerts.md#a-market-refuses-many-commands

      - alert: TenorRulesUpgradeWaiting
        expr: max by (job) (tenor_rules_available_version) > 0
        for: 1d
        labels: {severity: info}
        annotations:
          summary: A later rule version has been available for a day.
          runbook: docs/alerts.md#a-rule-upgrade-is-waiting
