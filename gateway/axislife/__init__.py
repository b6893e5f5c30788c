"""The axislife gateway and command line. Its Python modules are internal; docs/ lists what is public."""
