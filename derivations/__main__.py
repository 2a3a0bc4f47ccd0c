"""`python -m derivations [NAME ...]`."""

from derivations.runner.command import main

raise SystemExit(main())
