"""The subclass in the release's manual."""

from mrjob.step import MRStep

from mrsocial.jobs.cliques import MRCliques


class Memberships(MRCliques):
    def steps(self):
        return [*super().steps(), MRStep(mapper=self.members, reducer=self.total)]

    def members(self, _, line):
        for member in line.split("\t"):
            yield member, 1

    def total(self, member, ones):
        yield member, sum(ones)


if __name__ == "__main__":
    Memberships.run()
