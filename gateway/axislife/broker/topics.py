"""Where a site's messages go. Without a site, an axis's topics are those of `protocol.topic`."""

from typing import NamedTuple, Self

from axislife.plant import Plant
from axislife_core.reporting.protocol import ROOT


def site_root(site: str | None) -> str:
    """A site adds a level, so no filter of one site, or of a plant without one, matches another's topics."""
    return f"{ROOT}/{site}" if site else ROOT


class Topics(NamedTuple):
    site: str | None
    discovery_prefix: str

    @classmethod
    def of(cls, plant: Plant) -> Self:
        return cls(plant.gateway.site, plant.mqtt.discovery_prefix)

    def axis(self, name: str, kind: str) -> str:
        return f"{site_root(self.site)}/{name}/{kind}"

    # No axis has topics of these two kinds, so one may still be called "gateway".
    @property
    def status(self) -> str:
        return self.axis("gateway", "status")

    @property
    def claim(self) -> str:
        return self.axis("gateway", "claim")

    def discovery(self, axis: str) -> str:
        """Home Assistant's configuration topic for a device."""
        owner = f"axislife-{self.site}" if self.site else "axislife"
        return f"{self.discovery_prefix}/device/{owner}/{axis}/config"
