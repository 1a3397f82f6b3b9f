"""The panel in which a question is answered, and the step editor's controls for setting one."""
