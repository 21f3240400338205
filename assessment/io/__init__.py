"""Tables as people save them, and the stock folder."""
