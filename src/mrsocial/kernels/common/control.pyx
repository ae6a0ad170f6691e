"""The stop flag, work counter and progress count that a kernel's threads share."""


cdef class Control:
    """A kernel that finds the flag raised may return anything: nobody reads its result."""

    def stop(self):
        self.state.stop = 1

    def claim(self, int64_t count=1):
        return claim(&self.state, count)

    def advance(self, int64_t count=1):
        advance(&self.state, count)

    @property
    def stopped(self):
        return stopped(&self.state)

    @property
    def done(self):
        return self.state.done
