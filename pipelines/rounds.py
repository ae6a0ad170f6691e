"""The job that a pipeline runs its own steps in. They reach the tasks by name, in the settings."""

from dataclasses import replace
from typing import Any

from mrsocial.jobs.base import AnalysisJob
from mrsocial.options.running import AnalysisOptions, Settings
from mrsocial.references import reference_to, resolve
from mrsocial.streaming.steps import Plan, Step


def with_plan(settings: Settings[Any], plan: Plan) -> Settings[Any]:
    steps = [
        [name, mapper and reference_to(mapper), reference_to(reducer)] for name, mapper, reducer in plan.steps
    ]
    return replace(settings, values={**settings.values, "steps": steps, "finish": reference_to(plan.finish)})


class MRRounds(AnalysisJob):
    OPTIONS = AnalysisOptions

    def plan(self, settings: Settings[Any]) -> Plan:
        stored = settings.values["steps"]
        steps = [Step(name, mapper and resolve(mapper), resolve(reducer)) for name, mapper, reducer in stored]
        return Plan(steps, resolve(settings.values["finish"]))


if __name__ == "__main__":
    MRRounds.run()
