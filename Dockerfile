FROM python:3.12-slim

WORKDIR /srv/consensus-lab
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt && useradd --create-home lab
COPY app.py .
COPY assets assets
COPY components components
COPY consensus_lab consensus_lab
COPY core core

USER lab
EXPOSE 8050
HEALTHCHECK CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/healthz')"]
CMD ["python", "app.py", "--host", "0.0.0.0", "--no-browser"]
