import sys
from pathlib import Path

# The scripts import each other by bare name: as a package, their folder would shadow PyPI's `packaging`.
sys.path.append(str(Path(__file__).parents[2] / "packaging"))
