"""A small file system that can really be filled."""

import errno
import shutil
import subprocess


class Disk:
    """A tmpfs on `folder`. Where mounting is not allowed it is a plain folder, and `mounted` is False."""

    def __init__(self, folder):
        folder.mkdir()
        self.folder = folder
        self.full = False
        self._ballast = folder / "ballast"
        command = ["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", folder]
        self.mounted = subprocess.run(command, capture_output=True).returncode == 0

    def fill(self):
        assert self.mounted
        self.full = True
        with self._ballast.open("ab", buffering=0) as ballast:
            try:
                while True:
                    ballast.write(bytes(65536))
            except OSError as error:
                if error.errno != errno.ENOSPC:
                    raise

    def used(self):
        usage = shutil.disk_usage(self.folder)
        return usage.used if self.mounted and not self.full else 0

    def free(self):
        self._ballast.unlink(missing_ok=True)
        self.full = False

    def close(self):
        if self.mounted:
            subprocess.run(["umount", "--lazy", self.folder], check=True)
