"""`python -m hug`, for when the `hug` command is not on the PATH."""

from hug.cli import main

main()
