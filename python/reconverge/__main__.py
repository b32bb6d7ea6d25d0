import sys

from reconverge._cli import main

sys.exit(main())
