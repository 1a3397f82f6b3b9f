"""Opening and saving: scenes, robot descriptions, and the dialogs that they need."""
