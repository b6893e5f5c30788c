"""A simulated plant in accelerated time. Only the sensors' counts and the clock are made up."""

from axislife.demo.run import Demo
from axislife.demo.setup import demo_plant

__all__ = ["Demo", "demo_plant"]
