// Grafana's types, as they apply to JSON.
import type * as grafana from "@grafana/schema";
import type * as bargauge from "@grafana/schema/dist/esm/raw/composable/bargauge/panelcfg/x/BarGaugePanelCfg_types.gen";
import type * as stat from "@grafana/schema/dist/esm/raw/composable/stat/panelcfg/x/StatPanelCfg_types.gen";
import type * as table from "@grafana/schema/dist/esm/raw/composable/table/panelcfg/x/TablePanelCfg_types.gen";
import type * as timeseries from "@grafana/schema/dist/esm/raw/composable/timeseries/panelcfg/x/TimeSeriesPanelCfg_types.gen";

// JSON holds an enum's value, and not its member.
type Json<T> = T extends string ? `${T}` : T extends object ? { [K in keyof T]: Json<T[K]> } : T;

// An override sets a standard property or one of the panel's own, to a value of that property's type.
type Properties<T, Prefix extends string> = {
  [K in keyof T & string]-?: { id: `${Prefix}${K}`; value: T[K] };
}[keyof T & string];
type Standard = Omit<grafana.FieldConfig, "custom">;

type Panel<Type, Options, Custom = {}> = Omit<grafana.Panel, "type" | "options" | "fieldConfig"> & {
  type: Type;
  options: Options;
  fieldConfig: {
    defaults: Standard & { custom?: Custom };
    overrides: {
      matcher: grafana.MatcherConfig;
      properties: (Properties<Standard, ""> | Properties<Custom, "custom.">)[];
    }[];
  };
};

// The schema leaves a data source's own keys open. These are the InfluxDB plugin's.
type InfluxQuery = grafana.DataQuery & {
  query: string;
  rawQuery: true;
  resultFormat: "time_series" | "table";
  fromAnnotations?: true;
  textColumn?: string;
};

export type Dashboard = Json<
  Omit<grafana.Dashboard, "panels" | "annotations"> & {
    annotations: { list?: grafana.AnnotationQuery<InfluxQuery>[] };
    panels: (
      | grafana.RowPanel
      | Panel<"bargauge", bargauge.Options>
      | Panel<"stat", stat.Options>
      | Panel<"table", table.Options, table.FieldConfig>
      | Panel<"timeseries", timeseries.Options, timeseries.FieldConfig>
    )[];
  }
>;
