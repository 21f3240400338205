"""Two analyses side by side: what differs, and which of the differences moved the advice."""
