FROM python:3.11-slim

COPY . /src
RUN pip install --no-cache-dir /src \
    && useradd --create-home --uid 1000 germon \
    && install -d -o germon -g germon /var/lib/germon

USER germon
WORKDIR /home/germon
ENV GERMON_HOME=/var/lib/germon

# Compile the kernels now, into the user's cache folder, so that the first visitor does not wait for them.
RUN germon risk albacore > /dev/null

VOLUME /var/lib/germon
EXPOSE 8050
HEALTHCHECK --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/health', timeout=5)"]
CMD ["germon", "serve", "--host", "0.0.0.0"]
