"""``python -m nag_compat`` is the ``nag-compat`` command."""

import sys

from ._cli import main

sys.exit(main())
