"""From plain arrays to pixels: the sketch that layers fill, the projection, and the OpenGL renderer."""
