"""What the pages share: controls, forms, grids, widgets, the tray."""
