apiVersion: 1
providers:
  - name: axislife
    type: file
    folder: axislife
    options:
      path: /etc/grafana/dashboards
