FROM python:3.11-slim

COPY . /src
RUN pip install --no-cache-dir --constraint /src/constraints.txt /src \
    && useradd --create-home --uid 1000 germon \
    && install -d -o germon -g germon /var/lib/germon

USER germon
WORKDIR /home/germon
ENV GERMON_HOME=/var/lib/germon NUMBA_CACHE_DIR=/home/germon/kernels PYTHONUNBUFFERED=1

RUN germon compile

VOLUME /var/lib/germon
EXPOSE 8050
HEALTHCHECK --start-period=90s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/health', timeout=10)"]
CMD ["germon", "host", "--host", "0.0.0.0"]
