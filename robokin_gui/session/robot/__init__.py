"""The Robot tab's editable fields, and the command behind each."""
