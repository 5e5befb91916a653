"""What lets one process serve a class: static files, compression, and taking turns."""
