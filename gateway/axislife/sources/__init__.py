"""Live sources: controllers that tell where their axes are. Files are read in `recordings`.

A `Client` speaks one protocol. A `Source` keeps it connected, and a `Follower` for each axis turns what it reads
into the node's samples. `opening` puts them together from the plant file. See docs/guides/connect-a-source.md.
"""
