"""The other rule languages, a folder for each. `exporting/` has what their writers share."""
