"""Whole pipelines on EMR: a driver that runs on the cluster, and the nightly schedule that starts one."""
