"""The dashboard: a module for each page, with the shell and widgets that they share."""
