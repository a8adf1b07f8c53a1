"""A JupyterHub for one class on one Linux server: see ../large-class.md."""

import sys

c = get_config()  # noqa: F821 - JupyterHub provides it

# Loopback only. Passwords pass through here, so put the university's HTTPS proxy in front.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

# Members of this Unix group log in with their own passwords, and work in their own home folders.
c.PAMAuthenticator.allowed_groups = {"femlite"}

# A whole class arrives in the same minute.
c.JupyterHub.concurrent_spawn_limit = 200
c.Spawner.http_timeout = 300

c.Spawner.cmd = [sys.executable, "-m", "jupyterhub.singleuser"]
c.Spawner.default_url = "/lab"

# One thread a student: otherwise each kernel starts as many as the server has cores.
c.Spawner.environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

# Every open lesson holds a kernel. Stop it after an idle hour, and an idle server after another.
c.Spawner.args = [
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
    "--ServerApp.shutdown_no_activity_timeout=3600",
]
