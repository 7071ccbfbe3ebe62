"""Plans many files under many settings, on this computer or on a Dask cluster."""
