"""What comes in: tables, zones, roads, and our own documents."""
