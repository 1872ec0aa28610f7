"""What ``run.py`` installs the course with. It may import only the standard library."""

from installer.environment import Environment
from installer.failures import InstallError

__all__ = ["Environment", "InstallError"]
