"""Folders in which SQLite's locks do not hold: network shares, and those that a cloud copies."""

import os
import re
from pathlib import Path

_NETWORK = re.compile(
    r"nfs|cifs|smb|afp|afs|9p|davfs|webdav|autofs|ceph|lustre|vboxsf"
    r"|fuse\.(sshfs|gvfs|rclone|s3fs|glusterfs|ceph|smbnetfs|onedriver)"
)
# As their programs name them, such as “OneDrive - Acme” and “Dropbox (Acme)”.
_CLOUD = re.compile(
    r"(OneDrive|Dropbox)( ?-.*| \(.*\))?|.+ Dropbox|Google Drive|My Drive|iCloud ?Drive"
    r"|Mobile Documents|CloudStorage|Nextcloud"
)
_CLOUD_VARIABLES = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")


def is_on_network(path: Path) -> bool:
    import psutil

    if path.drive.startswith("\\\\"):
        return True
    mounts = (m for m in psutil.disk_partitions(all=True) if path.is_relative_to(m.mountpoint))
    # An automount is listed twice, with what has really been mounted last.
    inner = sorted(mounts, key=lambda mount: len(mount.mountpoint))[-1:]
    return any(_NETWORK.match(m.fstype) or "remote" in m.opts.split(",") for m in inner)


def is_in_cloud_folder(path: Path) -> bool:
    roots = filter(None, map(os.environ.get, _CLOUD_VARIABLES))
    if any(path.is_relative_to(root) for root in roots):
        return True
    # Dropbox marks its folder, whatever that is called. A home folder has its settings there.
    return any(
        _CLOUD.fullmatch(each.name) or (each / ".dropbox").is_file() for each in path.parents
    )
