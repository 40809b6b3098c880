"""The colours that every kind of picture shares."""

ROBOTS = (
    "#2b6cb0",
    "#e07b1a",
    "#2f9e5b",
    "#8a4fc7",
    "#0f9aa8",
    "#b5533c",
    "#c9a000",
    "#5262e0",
    "#7a9a1e",
    "#c2609a",
)
INK = "#1f2933"
FAINT = "#7b8794"
FLOOR = "#fafbfc"
OBSTACLE = "#3e4c59"
TRAFFIC = "#8c96a3"
SENSING = "#ffd84d"
FLIGHT = "#ff0040"
LIMIT = "#cf1124"
GROUND = ("#f7f4ea", "#ddd0ae", "#a89070")  # from low to high


def of_robot(index: int) -> str:
    return ROBOTS[index % len(ROBOTS)]
