"""Input, request, plan and pins, as one value."""
