import re
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def test_pins_are_plain_and_the_conda_environment_has_the_same(root):
    pins = (root / "requirements.txt").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    assert yaml.safe_load((root / "environment.yml").read_text())["dependencies"][-1] == {"pip": pins}


def test_pins_satisfy_the_declared_dependencies(root):
    pairs = (pin.split("==") for pin in (root / "requirements.txt").read_text().splitlines())
    pinned = {canonicalize_name(name): version for name, version in pairs}
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    for requirement in map(Requirement, project["dependencies"] + extras["workflow"] + extras["dev"]):
        assert pinned[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_environment_for_training_has_our_pins_and_pytorch(root):
    pins = yaml.safe_load((root / "workflow/envs/training.yml").read_text())["dependencies"][-1]["pip"]
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    further = set(pins) - set((root / "requirements.txt").read_text().splitlines())
    assert further == set(project["optional-dependencies"]["training"])
