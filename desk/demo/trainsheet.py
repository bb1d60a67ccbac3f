from desk.demo.shift import Shift


def work(shift: Shift) -> None:
    pass
