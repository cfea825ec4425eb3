"""Fixtures and settings for every test."""

import logging
import os
from logging.handlers import BufferingHandler
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "course",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("course")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test data, which is not ours to distribute."""
    folder = os.environ.get("EPICOURSE_SHARED")
    if not folder:
        pytest.skip("set EPICOURSE_SHARED to the folder that holds conformance/ and case_files/")
    return Path(folder)


@pytest.fixture(autouse=True)
def no_broken_diagnosis():
    """A diagnosis that breaks down is hidden from the student, so it must not be from the tests."""
    log = logging.getLogger("course_lib.notebook.exercise.diagnosis")
    log.setLevel(logging.DEBUG)
    log.addHandler(handler := BufferingHandler(capacity=1000))
    yield
    log.removeHandler(handler)
    assert not handler.buffer, logging.Formatter().format(handler.buffer[0])
