"""Live sources of samples, such as a grbl controller. Files are read in `recordings`."""
