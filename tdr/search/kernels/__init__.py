"""The compiled part of the joint search. docs/search.md explains it; `layout` is the place to start reading.

Every kernel takes the `Search` as its first argument, `s`. None allocates, raises or holds the GIL.
"""
