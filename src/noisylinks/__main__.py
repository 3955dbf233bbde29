import sys

from noisylinks.cli import main

sys.exit(main())
