"""The one solver core. It knows events, arcs and resources, not stations or files."""
