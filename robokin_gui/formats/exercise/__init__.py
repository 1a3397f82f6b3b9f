"""Exercises in writing: a question's keys in a scene file, and the answers that a student types or pastes."""
