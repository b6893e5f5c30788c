"""How each field is shown. A field reads the same in every panel."""

from dataclasses import dataclass, field

from grafana_foundation_sdk.models import dashboard as model

WARNING, CRITICAL = 0.8, 1.0  # shares of a life or of a lubrication interval

Style = dict[str, object]  # Grafana's field properties, by their ids


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    style: Style = field(default_factory=dict)


def steps(base: str, *rest: tuple[float, str]) -> model.ThresholdsConfig:
    levels = [model.Threshold(None, base), *(model.Threshold(value, colour) for value, colour in rest)]
    return model.ThresholdsConfig(model.ThresholdsMode.ABSOLUTE, levels)


def _words(words: dict[str, tuple[str, str]]) -> list[model.ValueMap]:
    """Maps each value to a text and a colour."""
    return [model.ValueMap({value: model.ValueMappingResult(*shown) for value, shown in words.items()})]


def _opens(uid: str, title: str) -> list[dict[str, str]]:
    chosen = "var-source=${source}&var-site=${__data.fields.Site}&var-axis=${__value.raw}"
    url = f"/d/{uid}?{chosen}&${{__url_time_range}}"
    return [{"title": title, "url": url}]


# Grafana's own units would turn 20,000 km into 20 Mm, and hours into years.
KM: Style = {"unit": "suffix: km"}
HOURS: Style = {"unit": "suffix: h", "decimals": 0}
FORCE: Style = {"unit": "forceN", "min": 0}
SPEED: Style = {"unit": "velocityms", "min": 0, "decimals": 2}
COUNT: Style = {"unit": "locale", "decimals": 0}
TURNS: Style = {"unit": "short", "min": 0}
RPM: Style = {"unit": "rotrpm", "min": 0, "decimals": 1}
DATE: Style = {"unit": "time:YYYY-MM-DD"}
AGO: Style = {"unit": "dateTimeFromNow", "noValue": "never"}
TINTED: Style = {"custom.cellOptions": {"type": "color-text"}, "color": {"mode": "thresholds"}}
PROSE: Style = {"custom.minWidth": 320, "custom.wrapText": True}
SHARE: Style = {
    "unit": "percentunit",
    "min": 0,
    "decimals": 1,
    "thresholds": steps("green", (WARNING, "orange"), (CRITICAL, "red")),
}
USED: Style = SHARE | {
    "max": 1,
    "color": {"mode": "thresholds"},
    "custom.cellOptions": {"type": "gauge", "mode": "basic"},
}

AXIS = Column("axis", "Axis", {"links": _opens("axislife-axis", "Open the axis")})
NODE_OF_AXIS = Column("axis", "Axis", {"links": _opens("axislife-nodes", "Show this node's history")})
SITE = Column("site", "Site", {"noValue": ""})  # a dash would end up in the links
MACHINE = Column("machine", "Machine")
PART = Column("part", "Part")
LEVEL = Column(
    "alert_level",
    "Alert",
    TINTED
    | {"mappings": _words({"0": ("OK", "green"), "1": ("Warning", "orange"), "2": ("Critical", "red")})},
)
NODE_STATE = Column(
    "state",
    "State",
    TINTED
    | {
        "mappings": _words(
            {"online": ("Online", "green"), "silent": ("Silent", "red"), "never": ("Never seen", "orange")}
        )
    },
)
LAST_SEEN = Column("last_seen", "Last report", AGO)
LIFE_USED = Column("life_used", "Life used", USED)
LUBRICATION_USED = Column("lubrication_used", "Grease used", USED)
LUBRICATION_DUE = Column("lubrication_due", "Grease by", DATE)
