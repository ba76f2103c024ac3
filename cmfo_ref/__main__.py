"""`python -m cmfo_ref` is the `cmfo` command."""

from cmfo_ref.cli.main import main

if __name__ == "__main__":
    main()
