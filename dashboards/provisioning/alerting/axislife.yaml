# Written by `python -m dashboards` from dashboards/rules.py.
apiVersion: 1
groups:
- folder: axislife
  interval: 5m
  name: axislife
  orgId: 1
  rules:
  - annotations:
      summary: '{{ with .Labels.site }}{{ . }}: {{ end }}{{ .Labels.machine }} {{ .Labels.axis }}: {{ .Labels.part
        }} has used {{ humanizePercentage .Values.B.Value }} of its life. Plan its replacement.'
    condition: C
    data:
    - datasourceUid: axislife
      model:
        query: SELECT last("life_used") FROM "part_now" WHERE time > now() - 2h AND time < now() + 1h GROUP BY "site",
          "machine", "axis", "part"
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 7200
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        expression: $B >= 0.8 && $B < 1.0
        refId: C
        type: math
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: life
      severity: warning
    noDataState: NoData
    title: Life warning
    uid: axislife-life-warning
  - annotations:
      summary: '{{ with .Labels.site }}{{ . }}: {{ end }}{{ .Labels.machine }} {{ .Labels.axis }}: {{ .Labels.part
        }} has used {{ humanizePercentage .Values.B.Value }} of its life. Plan its replacement.'
    condition: C
    data:
    - datasourceUid: axislife
      model:
        query: SELECT last("life_used") FROM "part_now" WHERE time > now() - 2h AND time < now() + 1h GROUP BY "site",
          "machine", "axis", "part"
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 7200
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        expression: $B >= 1.0
        refId: C
        type: math
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: life
      severity: critical
    noDataState: NoData
    title: Life critical
    uid: axislife-life-critical
  - annotations:
      summary: '{{ with .Labels.site }}{{ . }}: {{ end }}{{ .Labels.machine }} {{ .Labels.axis }} has used {{ humanizePercentage
        .Values.B.Value }} of its lubrication interval. Grease it, and record that.'
    condition: C
    data:
    - datasourceUid: axislife
      model:
        query: SELECT last("lubrication_used") FROM "axis_now" WHERE time > now() - 2h AND time < now() + 1h GROUP
          BY "site", "machine", "axis"
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 7200
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        expression: $B >= 0.8 && $B < 1.0
        refId: C
        type: math
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: lubrication
      severity: warning
    noDataState: NoData
    title: Lubrication warning
    uid: axislife-lubrication-warning
  - annotations:
      summary: '{{ with .Labels.site }}{{ . }}: {{ end }}{{ .Labels.machine }} {{ .Labels.axis }} has used {{ humanizePercentage
        .Values.B.Value }} of its lubrication interval. Grease it, and record that.'
    condition: C
    data:
    - datasourceUid: axislife
      model:
        query: SELECT last("lubrication_used") FROM "axis_now" WHERE time > now() - 2h AND time < now() + 1h GROUP
          BY "site", "machine", "axis"
        rawQuery: true
        refId: A
        resultFormat: time_series
      refId: A
      relativeTimeRange:
        from: 7200
        to: 0
    - datasourceUid: __expr__
      model:
        expression: A
        reducer: last
        refId: B
        type: reduce
      refId: B
    - datasourceUid: __expr__
      model:
        expression: $B >= 1.0
        refId: C
        type: math
      refId: C
    execErrState: Error
    for: 0s
    labels:
      kind: lubrication
      severity: critical
    noDataState: NoData
    title: Lubrication critical
    uid: axislife-lubrication-critical
