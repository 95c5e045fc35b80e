"""The build puts the version from git in the place of this file."""

__version__ = "0.dev0"
