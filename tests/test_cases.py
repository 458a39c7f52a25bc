"""The recorded and transcribed cases, on every driver."""

import sys

import pytest
from cases import ALL, holds, load

import playground as pg
from playground.drivers import NATIVE_HOSTS


def run(case, driver):
    return pg.Experiment.from_dict(case["experiment"] | {"driver": driver}).run()


@pytest.mark.parametrize("case", ALL)
def test_case_holds_and_its_fix_imports(case, driver):
    result = run(case, driver)
    holds(result, case["expect"])
    assert result.fix.run().error is None if result.error else result.fix is None


@pytest.mark.wine
@pytest.mark.parametrize("case", load("d3d-recorded"))
def test_recorded_case_holds_on_real_angle_under_wine(case):
    result = run(case, "native")
    holds(result, case["expect"])
    assert (result.fidelity, result.predicted) == ("native", True)


@pytest.mark.wine
@pytest.mark.parametrize("case", load("d3d-configs"))
def test_config_case_holds_under_wine_wherever_wine_can_make_the_object(case):
    text = str(case["experiment"])
    if "SHARE_HANDLE" in text or case["experiment"]["buffer"].get("samples", 1) > 1 or "SAMPLE" in text:
        try:
            holds(run(case, "native"), case["expect"])
        except pg.Unavailable as error:
            assert "not ANGLE's verdict" in str(error)
    else:
        holds(run(case, "native"), case["expect"])


if sys.platform in NATIVE_HOSTS.values():
    HERE = [param for param in ALL if NATIVE_HOSTS.get(param.values[0]["experiment"]["path"]) == sys.platform]

    @pytest.mark.parametrize("case", [param for param in HERE if param.values[0]["experiment"].get("rules") == "angle"])
    def test_case_holds_natively_on_this_system(case):
        try:
            result = run(case, "native")
        except pg.Unavailable as error:
            if "not ANGLE's verdict" not in str(error):
                raise
            pytest.skip(str(error))
        if result.limit:
            assert result.error == case["expect"]["error"]
            pytest.skip(result.limit)
        holds(result, case["expect"])
