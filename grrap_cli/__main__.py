"""`python -m grrap_cli` is the `grrap` command."""

from grrap_cli.commands.app import main

if __name__ == "__main__":
    main()
