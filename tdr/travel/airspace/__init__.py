"""Flying round no-fly zones."""
