"""Tint, the WGSL compiler of Chromium, reached through a page on the loopback address."""

import json
import os
import queue
import signal
import subprocess
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

PATIENCE = 600

PAGE = """<!doctype html><meta charset="utf-8"><script type="module">
const verdicts = {};
const modules = await (await fetch("/modules")).json();
const device = await (await navigator.gpu?.requestAdapter())?.requestDevice();
for (const [name, [code, entryPoint]] of Object.entries(modules)) {
  try {
    if (!device) throw new Error("Chromium has no WebGPU adapter");
    const module = device.createShaderModule({ code });
    const error = (await module.getCompilationInfo()).messages.find((m) => m.type === "error");
    if (error) throw new Error(`line ${error.lineNum}: ${error.message}`);
    await device.createComputePipelineAsync({ layout: "auto", compute: { module, entryPoint } });
    verdicts[name] = null;
  } catch (error) {
    verdicts[name] = String(error);
  }
}
await fetch("/", { method: "POST", body: JSON.stringify(verdicts) });
</script>"""

CHROMIUM = [
    "chromium",
    "--headless",
    "--no-sandbox",
    "--no-first-run",
    "--no-proxy-server",
    "--enable-unsafe-webgpu",
    "--disable-background-networking",
    "--disable-component-update",
    # A busy machine must not look like a hung GPU.
    "--disable-gpu-watchdog",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def objections(modules: dict[str, tuple[str, str]]) -> dict[str, str | None]:
    """Builds a pipeline from each source and entry point, and returns its error if it has one."""
    answers: queue.Queue[dict[str, str | None]] = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.reply(json.dumps(modules) if self.path == "/modules" else PAGE)

        def do_POST(self) -> None:
            verdicts = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            self.reply("")
            answers.put(verdicts)

        def reply(self, text: str) -> None:
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(text.encode())

        def log_message(self, format: str, *args: object) -> None:
            pass

    with (
        ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser = subprocess.Popen(
            [*CHROMIUM, f"--user-data-dir={profile}", f"http://127.0.0.1:{server.server_port}/"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"TMPDIR": profile},
            start_new_session=True,
        )
        try:
            return answers.get(timeout=PATIENCE)
        except queue.Empty:
            return dict.fromkeys(modules, f"Chromium gave no answer in {PATIENCE} s")
        finally:
            os.killpg(browser.pid, signal.SIGKILL)
            browser.wait()
            server.shutdown()
