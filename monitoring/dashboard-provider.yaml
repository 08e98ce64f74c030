apiVersion: 1
providers:
- name: tobsvd
  type: file
  options:
    path: /etc/tobsvd/dashboards
