"""The fuzz targets of the readers that are written in Python."""
