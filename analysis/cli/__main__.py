"""`python -m analysis.cli` is `windcomp`."""

import sys

from analysis.cli import main

sys.exit(main())
