"""The frame of the program: the main window, its menus, layout and style, start-up and background jobs."""
