"""The job that runs any round of a loop. Its steps reach the tasks by name."""

from mrsocial.analyses.settings import AnalysisOptions, Settings
from mrsocial.pipelines.cluster import Job, Source
from mrsocial.reducers.graph import sort_results
from mrsocial.runners.job import PlanJob
from mrsocial.runners.task_config import Round
from mrsocial.runtime.references import reference_to, resolve
from mrsocial.streaming.steps import Plan, Reducer, Step


def round_job(steps: list[Step], source: Source, settings: Settings, finish: Reducer = sort_results) -> Job:
    named = [
        (name, mapper and reference_to(mapper), reference_to(reducer)) for name, mapper, reducer in steps
    ]
    round = Round(reference_to(type(settings.options)), named, reference_to(finish))
    return Job(MRRound, source, settings, round)


class MRRound(PlanJob):
    def plan(self, settings: Settings) -> Plan:
        assert self.task_config.round
        _, named, finish = self.task_config.round
        steps = [
            Step(name, resolve(mapper) if mapper else None, resolve(reducer))
            for name, mapper, reducer in named
        ]
        return Plan(steps, resolve(finish))

    def _options_class(self, round: Round | None) -> type[AnalysisOptions]:
        assert round
        return resolve(round.options)


if __name__ == "__main__":
    MRRound.run()
