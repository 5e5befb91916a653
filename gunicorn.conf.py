"""Gunicorn reads this from the working folder. It listens on every interface if PORT is set, else on 127.0.0.1:8000."""

# The cache, the queues and the solver's process belong to one worker, and Gunicorn cannot keep a visitor to one of
# several. To use more cores, run more replicas.
workers = 1
worker_class = "gthread"
# Enough that no request waits for a thread, in a queue where a frame could not be dropped.
threads = 96
# With threads this bounds no request, only how long the whole worker may stay silent.
timeout = 120
# Within the ten seconds that `docker stop` allows. The page repeats a request that is cut off.
graceful_timeout = 5
# Longer than nginx keeps an idle connection, so that it never reuses one that is closing.
keepalive = 75
# Nothing uses it, and it needs a writable home.
control_socket_disable = True
