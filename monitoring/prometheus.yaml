# Runs are short, so they are scraped often.
global:
  scrape_interval: 1s
  evaluation_interval: 1s
rule_files: [rules.yaml]
scrape_configs:
- job_name: tobsvd
  honor_labels: true
  file_sd_configs:
  - files: [targets/runs.json]
    refresh_interval: 1s
