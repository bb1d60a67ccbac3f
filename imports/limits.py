"""How much one import may hold. Each limit is far above any railroad's territory."""

MEGABYTE = 1_000_000
FILE_BYTES = 20 * MEGABYTE
ROWS = 100_000
COLUMNS = 500
LINES = 1_048_576  # Blank rows count here, and a spreadsheet may save all that it has.
UNPACKED_BYTES = 50 * MEGABYTE
WORKBOOK_PARTS = 2_000
WORKBOOK_CELLS = 5_000_000
LINES_ABOVE_HEADER = 30
EQUATIONS = 200
