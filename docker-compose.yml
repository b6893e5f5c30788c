# Broker, gateway, InfluxDB and Grafana for one plant. docs/deployment.md has the steps.
name: axislife

x-service: &service
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: "3" }

x-health: &health
  interval: 10s
  timeout: 10s
  retries: 3
  start_period: 2m

x-axislife: &axislife
  <<: *service
  build: .
  init: true
  cap_drop: [ALL]
  environment:
    INFLUX_TOKEN: &influx-token ${INFLUX_TOKEN:?run `axislife credentials stack/plant.toml --compose` first}
  healthcheck:
    <<: *health
    test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/api/v1/health')"]

services:
  mosquitto:
    <<: *service
    image: eclipse-mosquitto:2.0.22
    # The owner of stack/, who alone may read the password files there.
    user: &owner ${STACK_OWNER:?run `axislife credentials stack/plant.toml --compose` first}
    cap_drop: [ALL]
    working_dir: /plant
    ulimits:
      nofile: 16384
    ports:
      - ${MQTT_BIND:-127.0.0.1}:1883:1883
      - ${MQTT_TLS_BIND:-127.0.0.1}:8883:8883
    volumes:
      - ./deploy/mosquitto/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - ./stack/mosquitto:/plant:ro
    healthcheck:
      <<: *health
      # Healthy means that it speaks MQTT and turns a stranger away.
      test: [CMD-SHELL, "mosquitto_pub -h 127.0.0.1 -p 1883 -t health -n 2>&1 | grep -q 'not authorised'"]

  # It does not wait for InfluxDB: the ledger books without it.
  gateway:
    <<: *axislife
    user: *owner
    depends_on:
      mosquitto: { condition: service_healthy }
    stop_grace_period: 30s
    ports:
      - ${PAGE_BIND:-127.0.0.1}:8080:8080
    volumes:
      # A folder and not a volume, so that `docker compose down --volumes` spares the ledger.
      - ./stack:/plant

  influxdb:
    <<: *service
    image: influxdb:2.9.1
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?run `axislife credentials stack/plant.toml --compose` first}
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: *influx-token
      DOCKER_INFLUXDB_INIT_ORG: plant
      DOCKER_INFLUXDB_INIT_BUCKET: axislife
      INFLUX_READER_PASSWORD: &reader ${INFLUX_READER_PASSWORD:?run `axislife credentials stack/plant.toml --compose` first}
      INFLUXD_REPORTING_DISABLED: "true"
    ports:
      - 127.0.0.1:8086:8086
    volumes:
      - ./deploy/influxdb:/docker-entrypoint-initdb.d:ro
      - influxdb-data:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2
    healthcheck:
      <<: *health
      # Not `influx ping`, which also answers for the server that the first start runs on another port.
      test: [CMD, curl, -fsS, "http://127.0.0.1:8086/health"]

  grafana:
    <<: *service
    image: grafana/grafana:13.2.0
    depends_on:
      influxdb: { condition: service_healthy }
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run `axislife credentials stack/plant.toml --compose` first}
      GF_SECURITY_SECRET_KEY: ${GRAFANA_SECRET_KEY:?run `axislife credentials stack/plant.toml --compose` first}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/fleet.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      # Or each start replaces the image's InfluxDB plugin with the newest one.
      GF_PLUGINS_PREINSTALL_AUTO_UPDATE: "false"
      INFLUX_READER_PASSWORD: *reader
    ports:
      - ${GRAFANA_BIND:-127.0.0.1}:3000:3000
    volumes:
      - ./dashboards/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./dashboards/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./dashboards/provisioning/alerting:/etc/grafana/provisioning/alerting:ro
      - ./dashboards/json:/etc/grafana/dashboards:ro
      - grafana-data:/var/lib/grafana
    healthcheck:
      <<: *health
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]

  # Simulated nodes with a broker, a ledger and a bucket of their own: nothing of the plant's is touched.
  demo:
    <<: *axislife
    profiles: [demo]
    restart: "no"
    entrypoint: [sh, /etc/axislife/start.sh]
    depends_on:
      influxdb: { condition: service_healthy }
    ports:
      - 127.0.0.1:8081:8080
    volumes:
      - ./deploy/demo:/etc/axislife:ro

volumes:
  influxdb-data:
  influxdb-config:
  grafana-data:
