"""What every other package uses: checks of input, its limits, and the number of threads."""
