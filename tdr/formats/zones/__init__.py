"""A reader for each format of no-fly zones. `tdr.formats.zones.zone_file` chooses among them."""
