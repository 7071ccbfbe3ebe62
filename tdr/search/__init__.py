"""The joint search (docs/search.md). `driver.search` is the way in; importing it loads numba, and this file does not."""
