"""``python -m hale`` is the ``hale`` command."""

from hale.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
