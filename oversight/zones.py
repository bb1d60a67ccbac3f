from railroad import territory


class Zones:
    """An entry is shown in the time of its subdivision, or else of the railroad's first."""

    def __init__(self) -> None:
        self.by_name = {each.name: each.time_zone for each in territory.current().subdivisions.values()}
        self.home = next(iter(self.by_name.values()), "UTC")

    def of(self, subdivisions: list[str]) -> str:
        return self.by_name.get(next(iter(subdivisions), ""), self.home)
