"""For `gunicorn --config python:assessment.service.servers.gunicorn_settings`."""

from assessment.service import hosting

worker_class = "gthread"
threads = 8
timeout = 120
graceful_timeout = 5
control_socket_disable = True
accesslog = "-"
# No query and no referrer: the id in a link is all that guards its analysis.
access_log_format = '%(t)s %(h)s "%(m)s %(U)s" %(s)s %(B)s bytes %(M)s ms'


def post_worker_init(_worker: object) -> None:
    from assessment.service.servers import warmup

    hosting.configure_logging("INFO")
    warmup.start()
