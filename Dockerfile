FROM python:3.12-slim

WORKDIR /srv/consensus-lab
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
RUN useradd --create-home --uid 10001 lab
COPY app.py gunicorn.conf.py ./
COPY assets assets
COPY components components
COPY consensus_lab consensus_lab
COPY core core

USER 10001
ENV PORT=8050
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT'])); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["gunicorn", "app:server"]
