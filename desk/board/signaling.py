from desk.board.sheet import Sheet


def add(sheet: Sheet) -> None:
    pass
