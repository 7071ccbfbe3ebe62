"""One way of driving and one way of flying, as travel."""

from tdr.travel.base import Air, Ground


class JoinedTravel:
    def __init__(self, ground: Ground, air: Air) -> None:
        self.drive, self.drive_path, self.why_no_truck = ground.drive, ground.drive_path, ground.why_no_truck
        self.sites, self.parking_near = ground.sites, ground.parking_near
        self.fly_km, self.fly_path, self.why_no_drone = air.fly_km, air.fly_path, air.why_no_drone
