"""The compiled part of the joint search. docs/search.md explains it; `layout` is the place to start reading.

A kernel's argument `s` is the `Search`. No kernel allocates, raises or holds the GIL.
"""
