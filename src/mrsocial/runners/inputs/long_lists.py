"""Give Hadoop streaming a list of inputs of any length.

mrjob passes an `-input` for each. But an EMR step holds 10,240 characters, and Hadoop copies the list into a
variable of each task's environment, where Linux allows 128 KiB. So a long list goes into a file for `-conf`.
"""

from functools import cached_property
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from mrjob.bin import MRJobBinRunner
from mrjob.parse import is_uri

from mrsocial.runners.inputs.listing import fit_arguments
from mrsocial.storage.hadoop_fs import literal

_MORE = "mrsocial.more.inputs"
_SETTINGS = {
    "stream.jobconf.truncate.limit": "20000",  # of each variable, as Hadoop's manual advises
    "mapreduce.input.fileinputformat.list-status.num-threads": "16",  # on S3, each name costs a request
}


class LongLists(MRJobBinRunner):
    """Goes before mrjob's Hadoop or EMR runner among a class's bases."""

    staging: Any

    @cached_property
    def input_list(self) -> str | None:
        """The path of the file for the first step's `-conf`, if it needs one."""
        first, *more = self._input_globs()
        if self._get_step(0)["type"] != "streaming" or not more or fit_arguments([first, *more]):
            return None
        # Hadoop splits the list at commas, and then takes away one level of backslashes.
        settings = {_MORE: "".join("," + uri.replace("\\", "\\\\") for uri in more), **_SETTINGS}
        properties = (
            f"<property><name>{name}</name><value>{escape(value)}</value></property>\n"
            for name, value in settings.items()
        )
        path = Path(self._get_local_tmp_dir(), "inputs.xml").absolute()
        path.write_text(f"<configuration>\n{''.join(properties)}</configuration>\n", encoding="utf-8")
        return str(path)

    def _input_globs(self) -> list[str]:
        uris = zip(self._get_input_paths(), super()._step_input_uris(0), strict=True)
        return [uri if is_uri(path) else literal(uri) for path, uri in uris]

    def _step_input_uris(self, step_num: int) -> list[str]:
        """mrjob lists them all, and lets Hadoop take an uploaded file's name for a glob.

        Hadoop ignores a `-conf` that it cannot find. The variable then stays as it is, and matches no file.
        """
        if step_num:
            return list(super()._step_input_uris(step_num))
        uris = self._input_globs()
        return [f"{uris[0]}${{{_MORE}}}"] if self.input_list else uris

    def _hadoop_streaming_jar_args(self, step_num: int) -> list[str]:
        """mrjob has no hook for one of Hadoop's generic options, which must come first."""
        conf = ["-conf", self._conf_argument(self.input_list)] if not step_num and self.input_list else []
        return [*conf, *super()._hadoop_streaming_jar_args(step_num)]

    def _conf_argument(self, path: str) -> str:
        """Where Hadoop's client finds the file."""
        return path

    def _create_input_manifest_if_needed(self) -> None:
        """For `mapper_raw`. mrjob would list each input again, with a JVM each or with globs of its own."""
        if self._uses_input_manifest() and self.staging and self.staging.paths:
            uris, path = super()._step_input_uris(0), str(Path(self._get_local_tmp_dir(), "manifest.txt"))
            self._write_script(uris, path, "input manifest")
            self._upload_mgr.add(path)
            self._input_manifest_path = path
        super()._create_input_manifest_if_needed()
