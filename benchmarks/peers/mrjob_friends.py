"""Friends within two steps as a plain mrjob job, with a JSON record per edge."""

from mrjob.job import MRJob
from mrjob.step import MRStep


class PlainFriends(MRJob):
    def steps(self):
        return [MRStep(mapper=self.both_ways, reducer=self.introduce), MRStep(reducer=self.unite)]

    def both_ways(self, _, line):
        a, b = line.split()
        yield a, b
        yield b, a

    def introduce(self, person, friends):
        friends = list(friends)
        for friend in friends:
            yield friend, [person, *friends]

    def unite(self, person, lists):
        yield person, list({other for others in lists for other in others} - {person})


if __name__ == "__main__":
    PlainFriends.run()
