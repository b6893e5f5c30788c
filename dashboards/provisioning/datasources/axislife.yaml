# InfluxQL through InfluxDB's 1.x API, with the read-only login of deploy/influxdb/setup.sh.
apiVersion: 1
datasources:
  - name: axislife
    uid: axislife
    isDefault: true
    type: influxdb
    access: proxy
    url: http://influxdb:8086
    basicAuth: true
    basicAuthUser: grafana
    secureJsonData:
      basicAuthPassword: $INFLUX_READER_PASSWORD
    jsonData:
      version: InfluxQL
      dbName: axislife
      httpMode: POST

  - name: axislife demo
    uid: axislife-demo
    type: influxdb
    access: proxy
    url: http://influxdb:8086
    basicAuth: true
    basicAuthUser: grafana
    secureJsonData:
      basicAuthPassword: $INFLUX_READER_PASSWORD
    jsonData:
      version: InfluxQL
      dbName: demo
      httpMode: POST
