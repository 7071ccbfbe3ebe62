"""Our own files: plans, settings, scenarios, studies and presets."""
