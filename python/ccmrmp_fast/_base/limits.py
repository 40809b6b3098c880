"""The largest input that is accepted. docs/formats.md lists these for users."""

MAGNITUDE = 1e15  # of any number in a problem, so that its squares and products stay finite
SMALLEST = 1e-12  # of any number that has to be positive
ROBOTS = 100_000
STEPS = 200_000  # kMaxSteps in the core
STATES = 32  # kMaxStates in the core
OBSTACLES = 1_000_000
VERTICES = 10_000  # of one polygon
CELLS = 100_000_000  # of a map or a terrain
GRID_CELLS = 1000  # kMostGridCells in the core
SEED = 2**63 - 1
THREADS = 4096
NAME_LENGTH = 200
NESTING = 32
TEXT_BYTES = 128 << 20  # of any text but a plan
DOCUMENT_VALUES = 20_000_000
ALIASED_VALUES = 5_000_000  # that YAML aliases may add to those written out
FILE_BYTES = 1 << 30  # for an archive, also once unpacked
