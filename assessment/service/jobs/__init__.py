"""Work that is too slow for a request. It knows nothing of what the work is."""

from assessment.service.jobs.sharing import JobState, active_jobs, cancel, is_known, retry, submit, visitor_at

__all__ = ["JobState", "active_jobs", "cancel", "is_known", "retry", "submit", "visitor_at"]
