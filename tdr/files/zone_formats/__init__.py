"""A reader for each format of no-fly zones. `tdr.files.zone_file` chooses among them."""
