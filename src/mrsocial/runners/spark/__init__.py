"""Run a job's steps on Spark, with the tasks that every other runner starts."""
