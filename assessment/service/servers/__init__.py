"""Starting the dashboard and its workers: on one computer, or for many visitors."""
