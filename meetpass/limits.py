"""The limits of input. They keep every time inside the kernel's 32 bits; see docs/limits.md."""

DAY_S = 24 * 3600

MAX_FILE_BYTES = 256 * 2**20
MAX_NESTING = 32
MAX_NAME_LENGTH = 200
MAX_MEETPOINTS = 2_000
MAX_TRAINS = 20_000
MAX_CALLS = 3_000_000
MAX_LIST_ENTRIES = 100_000
MAX_CAPACITY = 1_000
MAX_PRIORITY = 1_000_000
MAX_WEIGHT = 1_000_000
MAX_KM = 1_000_000
MAX_PERCENT = 10_000
MAX_TIME_S = 366 * DAY_S
MAX_DURATION_S = 366 * DAY_S
MAX_CONFLICTS = 1_000_000
MAX_SOLUTIONS = 100
MAX_THREADS = 256

# Delays add up, so a forecast or a plan may run past the latest time that a file can state.
MAX_FORECAST_S = 3 * MAX_TIME_S
MAX_PLAN_S = 1_000_000_000
