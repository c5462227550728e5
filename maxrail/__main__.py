"""`python -m maxrail`."""

from maxrail.cli import main

if __name__ == "__main__":
    main()
