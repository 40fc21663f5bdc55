"""From a problem and a trace to plain arrays: polygons, curves, ellipses and meshes."""
