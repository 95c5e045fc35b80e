"""Tests of the versions and the metadata that the build backend writes."""

import email
import runpy
import tarfile
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

BACKEND = runpy.run_path(str(Path(__file__).resolve().parents[1] / "build_backend.py"))


class BuildBackendTest(unittest.TestCase):
    def test_tags_become_normal_versions(self) -> None:
        for tag, version in {
            "v1.0.0": "1.0.0",
            "2.05": "2.5",
            "v1.1.0-rc1": "1.1.0rc1",
            "v1.1.0-RC.2": "1.1.0rc2",
            "v1.1.0rc3": "1.1.0rc3",
            "v2.0.0-alpha": "2.0.0a0",
            "v2.0.0-beta.11+linux-1": "2.0.0b11+linux.1",
            "v2.0.0-dev4": "2.0.0.dev4",
            "v2.0.0-nightly.07": "2.0.0.dev0+nightly.7",
            "Some build": "0+some.build",
            "1faa194": "0+1faa194",
        }.items():
            self.assertEqual(BACKEND["version_of_tag"](tag), version)

    def test_later_commits_get_later_versions(self) -> None:
        for tag, version in {
            "v1.0.0": "1.0.0.post2024+gabc",
            "v1.1.0-rc1+linux": "1.1.0rc1.post2024+gabc",
            "v2.0.0-dev4": "2.0.0.dev2024+gabc",
        }.items():
            self.assertEqual(BACKEND["version_after_tag"](tag, "2024+gabc"), version)

    def test_metadata_of_the_source_distribution(self) -> None:
        with TemporaryDirectory() as folder:
            name = BACKEND["build_sdist"](folder)
            with tarfile.open(Path(folder, name)) as archive:
                file = archive.extractfile(name.removesuffix(".tar.gz") + "/PKG-INFO")
                assert file is not None
                metadata = email.message_from_bytes(file.read())
        self.assertEqual(metadata["Metadata-Version"], "2.2")
        self.assertEqual(metadata["Requires-Python"], ">=3.10")
        self.assertEqual(name, f"qprep-{metadata['Version']}.tar.gz")
