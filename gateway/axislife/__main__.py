import sys

from axislife.cli import main

sys.exit(main())
