"""Seeded random problems, and a judge of their plans that shares no computation with the package.

    cd tests && python -m random_problems --count 20000 --jobs 2

A new robot model needs an entry in `models.MODELS`, and a new planner one in `generator.CHOICES`.
"""
