"""Missions for an autopilot. docs/missions.md describes them."""
