"""Driving on real roads."""
