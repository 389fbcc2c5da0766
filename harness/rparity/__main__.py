import sys

from rparity._cli import main

sys.exit(main())
