"""Small widgets that panels and tabs share."""
