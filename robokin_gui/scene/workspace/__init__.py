"""The workspace map in the 3D view: an `envelope`, a `cloud` or a `slice`, each behind the rest of the scene."""
