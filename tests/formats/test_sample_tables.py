"""The samples and templates that the app offers can be planned."""

import pytest

from tdr import Problem, solve
from tdr.formats.samples import SAMPLES, template_csv
from tdr.formats.tables.table import read_table


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file_name)
def test_each_sample_can_be_planned(sample):
    assert solve(Problem(sample.places()), iterations=2000).complete


@pytest.mark.parametrize("geographic", [False, True])
def test_each_template_can_be_planned(geographic):
    reading = read_table(template_csv(geographic))
    assert reading.places.geographic == geographic
    # The template in degrees lies in China, where the datum is always named.
    assert [doubt.topic for doubt in reading.warnings] == ["datum"] * geographic
    assert solve(Problem(reading.places), iterations=2000).complete
