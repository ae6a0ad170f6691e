"""Records, steps and the task that runs a step, with or without mrjob."""
