"""`nightly run -r emr`: one cluster, on which the driver runs all the dates."""

from collections.abc import Sequence
from datetime import date

from mrsocial.pipelines.nightly.config import Config
from mrsocial.pipelines.nightly.emr.deployment import (
    CONFIG_FILE,
    Deployment,
    config_files,
    night_command,
    require_s3,
)
from mrsocial.pipelines.nightly.inputs import find_inputs, refuse_output_in_input
from mrsocial.runners.emr.cluster import RUNNER_OPTIONS
from mrsocial.runners.emr.driver import Driver, jobconf_options


def run_on_emr(
    config: Config, nights: list[date], flags: Sequence[str], mrjob_options: Sequence[str]
) -> None:
    """`flags` are those with which `nightly run` does the `nights`.

    An [emr] table sets the cluster, unless mrjob's options do.
    """
    require_s3(config)
    refuse_output_in_input(config, nights[0])
    if len(nights) == 1:  # a cluster would take minutes to say that there is no input
        find_inputs(config, nights[0])
    deployment, files = Deployment(config) if config.emr else None, config_files(config)
    with Driver.with_options([*(_as_options(deployment) if deployment else ()), *mrjob_options]) as driver:
        if deployment:
            driver.install_dir = deployment.emr.install_dir
            driver.package, driver.package_setting = deployment.package() or driver.package, "emr.package"
        for name, content in files.items():
            driver.put([content], name)
        options = [*RUNNER_OPTIONS[config.emr.runner if config.emr else "hadoop"], *driver.hadoop_options()]
        command = night_command(driver.python(), (driver.folder / CONFIG_FILE).text, [*options, *flags])
        driver.drive([*(deployment.deadline() if deployment else ()), *command])


def _as_options(deployment: Deployment) -> list[str]:
    scratch = f"--cloud-tmp-dir={deployment.runs}"
    return [*deployment.spec.mrjob_options(), scratch, *jobconf_options(deployment.emr.jobconf)]
