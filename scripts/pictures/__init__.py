"""Remakes the manual's pictures in assets/ by using the real window. Run it from the project's folder:

    xvfb-run -a -s "-screen 0 1280x720x24" .venv/bin/python -m scripts.pictures [NAME ...]

Without names it makes them all. `stills` and `animation` say what each one shows.
"""
