"""Runs leapstream on one adapter."""

import hashlib
import json
import os
import subprocess
import threading
from dataclasses import dataclass
from typing import Any

# A driver may hang, and the other rows should still get their turn.
MOST_SECONDS = 150


class Failure(Exception):
    """One row has failed."""


def output_of(command: list[str], environment: dict[str, str]) -> str:
    try:
        done = subprocess.run(
            command, env=os.environ | environment, capture_output=True, text=True, timeout=MOST_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise Failure(f"no end in {MOST_SECONDS} s") from None
    if done.returncode != 0:
        raise Failure(f"status {done.returncode}: {done.stderr.strip()}")
    return done.stdout


@dataclass(frozen=True)
class Program:
    path: str
    device: str

    def run(self, arguments: list[str], environment: dict[str, str]) -> str:
        return output_of([self.path, *arguments, "--device", self.device], environment)

    def bench(self, arguments: list[str], environment: dict[str, str]) -> Any:
        return json.loads(self.run(["bench", *arguments, "--json"], environment))

    def digest(self, request: str, environment: dict[str, str] | None) -> bytes:
        """Of a request's bytes from the adapter, or with no environment from the CPU."""
        backend = [] if environment is None else ["--device", self.device]
        command = [self.path, "generate", *request.split(), "--quiet", *backend]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, env=os.environ | (environment or {}), stdout=pipe, stderr=pipe) as process:
            assert process.stdout and process.stderr
            watchdog = threading.Timer(MOST_SECONDS, process.kill)
            watchdog.start()
            digest = hashlib.sha256()
            while block := process.stdout.read(1 << 20):
                digest.update(block)
            said = process.stderr.read().decode(errors="replace").strip()
            status = process.wait()
            watchdog.cancel()
        if status != 0:
            raise Failure(f"status {status}: {said}")
        return digest.digest()
