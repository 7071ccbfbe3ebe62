from tdr.evaluate.reasons import round_trip

__all__ = ["round_trip"]
