"""Scenes and lessons: taking the present view as a step, and showing a step again."""
