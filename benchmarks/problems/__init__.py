"""The problems that the tests and the benchmarks share.

A benchmark finds this package beside itself, and pytest finds it by its `pythonpath`.
"""
