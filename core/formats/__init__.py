"""Network files. `reading.read_network` is the way in."""
