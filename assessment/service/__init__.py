"""What pages call: stored analyses, cached results and jobs."""
