"""One writer for each format. `core.formats.writing` chooses among them."""
