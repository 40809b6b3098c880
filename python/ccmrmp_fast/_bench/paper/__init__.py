"""The experiments of Theurkauf, Kottinger, Ahmed and Lahijanian (2024), section V."""
